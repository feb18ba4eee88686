import { execFileSync } from "node:child_process";
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join } from "node:path";
import { type BuildOptions, build, type Plugin } from "esbuild";
import { LIBRARY_ENTRY, LIBRARY_FOLDER } from "./build-library.ts";
import { describeCommit, ROOT, TOOLS, VERSION } from "./project.ts";

// CommonJS starts several milliseconds sooner than an ES module does.
const SHARED: BuildOptions = {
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

/** Enough lines of the usual forms for the grammar to read them and to learn their templates. */
const FIRST_LOG = `2026-05-01T12:00:00Z [main] ERROR shop.db - a 1 duration=1s
May  1 12:00:00 web1 shop[41]: basket saved
{"time":"2026-05-01T12:00:00Z","level":"info","msg":"a"}
`.repeat(5);

/** A short run of each tool, whose bytecode is saved. Any other tool is run with --version. */
const FIRST_RUNS: Record<string, { args: string[]; input: string }> = {
  "filter-logs": { args: [], input: FIRST_LOG },
  "log-stats": { args: [], input: FIRST_LOG },
  "worker-pool": { args: ["/bin/sh", "-c", "echo"], input: "a\n" },
};

/** Other back ends of BullMQ, and what its dependencies use only where it is installed. */
const UNUSED_OPTIONAL_PACKAGES = [
  "pg",
  "@valkey/valkey-glide",
  "msgpackr-extract",
  "supports-color",
];

/** Writes bin/TOOL, the code that it loads from dist/lib, and the packages in dist/vendor. */
export async function bundleTools(): Promise<void> {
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
  writeFileSync(join(ROOT, "bin/package.json"), '{ "type": "commonjs" }\n');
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
  const licences = [...bundled].sort().map(licenceOf);
  writeFileSync(join(ROOT, "dist/vendor/LICENSES.txt"), licences.join("\n\n"));
  for (const tool of TOOLS) await writeLauncher(tool);
}

async function writeLauncher(tool: string): Promise<void> {
  const executable = join(ROOT, "bin", tool);
  await build({
    ...SHARED,
    entryPoints: ["scripts/launcher.ts"],
    outfile: executable,
    banner: { js: "#!/usr/bin/env node" },
    define: { BUILD_TOOL: JSON.stringify(tool) },
    minify: false,
  });
  chmodSync(executable, 0o755);

  const cache = join(ROOT, `dist/lib/${tool}.js.cache`);
  rmSync(cache, { force: true });
  const saveAtExit = `const { script } = require(process.argv[1]);
    process.on("exit", () => require("fs").writeFileSync(${JSON.stringify(cache)}, script.createCachedData()));`;
  const { args, input } = FIRST_RUNS[tool] ?? { args: ["--version"], input: "" };
  // The builder's own settings must not reach the tool.
  execFileSync(process.execPath, ["-e", saveAtExit, executable, ...args], { input, env: {} });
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

function licenceOf(path: string): string {
  const [folder, name] = [join(ROOT, path), path.split("node_modules/").at(-1)];
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  const read = (entry: string): string => readFileSync(join(folder, entry), "utf8");
  const text = file ? read(file) : /^#+ licen[cs]e\s+(.*)/ims.exec(read("README.md"))?.[1];
  if (!text) throw new Error(`${name} has no licence to pass on`);
  return `=== ${name} ===\n\n${text}`;
}
