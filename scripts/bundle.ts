import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join } from "node:path";
import { type BuildOptions, build, type Plugin } from "esbuild";
import { LIBRARY_ENTRY, LIBRARY_FOLDER } from "./build-library.ts";
import { describeCommit, ROOT, TOOLS, VERSION } from "./project.ts";

// CommonJS starts several milliseconds sooner than an ES module does.
export const SHARED: BuildOptions = {
  absWorkingDir: ROOT,
  bundle: true,
  platform: "node",
  target: "node20.19",
  format: "cjs",
  supported: { "dynamic-import": false },
  minify: true,
  lineLimit: 200,
  logLevel: "warning",
};

/** Other back ends of BullMQ, and what its dependencies use only where it is installed. */
const UNUSED_OPTIONAL_PACKAGES = [
  "pg",
  "@valkey/valkey-glide",
  "msgpackr-extract",
  "supports-color",
];

/** Writes the tools to dist/lib, and what they load on demand to dist/vendor. Returns the packages that it used. */
export async function bundleTools(): Promise<string[]> {
  const packages = new Map<string, string>();
  const bundled = new Set<string>();
  const bundle = async (options: BuildOptions): Promise<void> => {
    const { metafile } = await build({ ...SHARED, ...options, metafile: true });
    for (const input of Object.keys(metafile.inputs)) {
      const folder = /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input)?.[0];
      if (folder) bundled.add(folder);
    }
  };
  const version = `${VERSION} (${describeCommit("%h") ?? "unknown commit"})`;
  await bundle({
    entryPoints: ["packages/log-records/src/parallel/scan-thread.ts"],
    outfile: "dist/lib/scan-thread.cjs",
  });
  for (const tool of TOOLS) {
    await bundle({
      entryPoints: [`packages/${tool}/src/main.ts`],
      outfile: `dist/lib/${tool}.js`,
      banner: { js: '(function (require, __dirname) { "use strict";' },
      footer: { js: "})" },
      // What pg loads only on request, or on another platform.
      external: ["pg-native", "pg-cloudflare"],
      loader: { ".wasm": "binary", ".layouts": "text" },
      // pg tells its platform by a look at Response, which makes Node load all of fetch.
      define: { BUILD_VERSION: JSON.stringify(version), Response: "undefined" },
      plugins: [keepOnDemand(packages)],
    });
    assertAscii(`dist/lib/${tool}.js`);
  }

  for (const [name, resolveDir] of packages) {
    // As Node does when it requires an ES module.
    const contents = `const all = require("${name}"); module.exports = all["module.exports"] ?? all;`;
    await bundle({
      stdin: { contents, resolveDir },
      outfile: `dist/vendor/${name}.cjs`,
      external: UNUSED_OPTIONAL_PACKAGES,
      // An ES module may ask where it is.
      banner: { js: 'const moduleUrl = require("node:url").pathToFileURL(__filename).href;' },
      define: { "import.meta.url": "moduleUrl" },
    });
  }
  const outfile = `${LIBRARY_FOLDER}/index.js`;
  await bundle({ entryPoints: [LIBRARY_ENTRY], outfile, format: "esm", minify: false });
  return [...bundled];
}

/** ASCII is decoded fastest, and takes half the memory. esbuild escapes other characters, except in a regex. */
function assertAscii(path: string): void {
  const found = /.{0,30}[\x80-\uffff].{0,30}/.exec(readFileSync(join(ROOT, path), "utf8"));
  if (found) throw new Error(`${path} is not ASCII; use a \\u escape in: ${found[0]}`);
}

/** A package behind `await import()` gets a file of its own, so that start-up never parses it. */
function keepOnDemand(packages: Map<string, string>): Plugin {
  return {
    name: "keep-on-demand",
    setup(bundler) {
      bundler.onResolve({ filter: /^[^.]/ }, ({ path, kind, resolveDir }) => {
        if (kind !== "dynamic-import" || isBuiltin(path)) return undefined;
        packages.set(path, resolveDir);
        // From bin/, since the launcher lends its own `require`.
        return { path: `../dist/vendor/${path}.cjs`, external: true };
      });
    },
  };
}
