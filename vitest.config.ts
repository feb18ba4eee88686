import { readFileSync } from "node:fs";
import { defineConfig, type Plugin } from "vitest/config";

/** Does for the tests what the bundler's loaders do for the tools. */
const builtFiles: Plugin = {
  name: "built-files",
  enforce: "pre",
  load(path) {
    if (path.endsWith(".layouts"))
      return `export default ${JSON.stringify(readFileSync(path, "utf8"))};`;
    if (!path.endsWith(".wasm")) return undefined;
    return `export default Buffer.from("${readFileSync(path, "base64")}", "base64");`;
  },
};

export default defineConfig({
  plugins: [builtFiles],
  test: {
    include: ["packages/*/test/**/*.test.ts", "test/**/*.test.ts"],
    globalSetup: ["test/support/global-setup.ts"],
    setupFiles: ["test/support/seed.ts"],
    env: { TZ: "UTC" },
    // Generous, since no test measures time: these only end one that hangs.
    testTimeout: 120_000,
    expect: { poll: { timeout: 30_000, interval: 20 }, requireAssertions: true },
  },
});
