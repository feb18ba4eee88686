import { readFileSync } from "node:fs";
import { defineConfig, type Plugin } from "vitest/config";

/** Does for the tests what the bundler's binary loader does for the tools. */
const wasmAsBytes: Plugin = {
  name: "wasm-as-bytes",
  enforce: "pre",
  load: (path) =>
    path.endsWith(".wasm")
      ? `export default Buffer.from("${readFileSync(path, "base64")}", "base64");`
      : undefined,
};

export default defineConfig({
  plugins: [wasmAsBytes],
  test: {
    include: ["packages/*/test/**/*.test.ts", "test/**/*.test.ts"],
    setupFiles: ["test/support/seed.ts"],
    env: { TZ: "UTC" },
    // Generous, since no test measures time: these only end one that hangs.
    testTimeout: 120_000,
    expect: { poll: { timeout: 30_000, interval: 20 }, requireAssertions: true },
  },
});
