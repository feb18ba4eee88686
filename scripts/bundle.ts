import { chmodSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join } from "node:path";
import { type BuildOptions, build, type Plugin } from "esbuild";
import { describeCommit, ROOT, TOOLS, VERSION } from "./project.ts";

// CommonJS starts several milliseconds sooner than an ES module does.
const SHARED: BuildOptions = {
  absWorkingDir: ROOT,
  bundle: true,
  platform: "node",
  target: "node20.19",
  format: "cjs",
  supported: { "dynamic-import": false },
  minifySyntax: true,
  minifyWhitespace: true,
  lineLimit: 200,
  logLevel: "warning",
};

/** Writes bin/TOOL for each tool, and dist/vendor with the packages that they load on demand. */
export async function bundleTools(): Promise<void> {
  const packages = new Map<string, string>();
  await build({
    ...SHARED,
    entryPoints: TOOLS.map((tool) => ({ in: `packages/${tool}/src/main.ts`, out: tool })),
    outdir: "bin",
    banner: { js: "#!/usr/bin/env node" },
    loader: { ".wasm": "binary" },
    define: {
      BUILD_VERSION: JSON.stringify(`${VERSION} (${describeCommit("%h") ?? "unknown commit"})`),
    },
    plugins: [keepOnDemand(packages)],
    write: false,
  }).then(({ outputFiles }) => {
    for (const { path, contents } of outputFiles) {
      const executable = path.replace(/\.js$/, "");
      writeFileSync(executable, contents);
      chmodSync(executable, 0o755);
    }
  });
  writeFileSync(join(ROOT, "bin/package.json"), '{ "type": "commonjs" }\n');

  for (const [name, resolveDir] of packages) {
    const stdin = { contents: `module.exports = require(${JSON.stringify(name)});`, resolveDir };
    await build({ ...SHARED, stdin, outfile: `dist/vendor/${name}.cjs` });
  }
  writeFileSync(
    join(ROOT, "dist/vendor/LICENSES.txt"),
    [...packages.keys()].sort().map(licenceOf).join("\n\n"),
  );
}

/** A package behind `await import()` gets a file of its own, so that start-up never parses it. */
function keepOnDemand(packages: Map<string, string>): Plugin {
  return {
    name: "keep-on-demand",
    setup(bundler) {
      bundler.onResolve({ filter: /^[^.]/ }, ({ path, kind, resolveDir }) => {
        if (kind !== "dynamic-import" || isBuiltin(path)) return undefined;
        packages.set(path, resolveDir);
        return { path: `../dist/vendor/${path}.cjs`, external: true };
      });
    },
  };
}

function licenceOf(name: string): string {
  const folder = join(ROOT, "node_modules", name);
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  if (!file) throw new Error(`${name} has no licence file to pass on`);
  return `=== ${name} ===\n\n${readFileSync(join(folder, file), "utf8")}`;
}
