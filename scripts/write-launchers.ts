import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { SHARED } from "./bundle.ts";
import { ROOT, TOOLS } from "./project.ts";

/** Enough lines of the usual forms for the grammar to read them and to learn their templates. */
const FIRST_LOG = `2026-05-01T12:00:00Z [main] ERROR shop.db - a 1 duration=1s
May  1 12:00:00 web1 shop[41]: basket saved
{"time":"2026-05-01T12:00:00Z","level":"info","msg":"a"}
`.repeat(5);

/** A short run of each tool, whose bytecode is saved. Any other tool gets as far as refusing a flag. */
const FIRST_RUNS: Record<string, { args: string[]; input: string }> = {
  "filter-logs": { args: [], input: FIRST_LOG },
  "log-stats": { args: [], input: FIRST_LOG },
  "worker-pool": { args: ["/bin/sh", "-c", "echo"], input: "a\n" },
};

/** Writes bin/TOOL for each tool in dist/lib, and runs it once. */
export async function writeLaunchers(): Promise<void> {
  writeFileSync(join(ROOT, "bin/package.json"), '{ "type": "commonjs" }\n');
  for (const tool of TOOLS) {
    const executable = join(ROOT, "bin", tool);
    const code = readFileSync(join(ROOT, `dist/lib/${tool}.js`));
    const hash = createHash("sha256").update(code).digest("hex").slice(0, 12);
    await build({
      ...SHARED,
      entryPoints: ["scripts/launcher.ts"],
      outfile: executable,
      banner: { js: "#!/usr/bin/env node" },
      define: { BUILD: JSON.stringify({ tool, hash }) },
      minify: false,
    });
    chmodSync(executable, 0o755);

    const { args, input } = FIRST_RUNS[tool] ?? { args: ["--grace"], input: "" };
    // The builder's own settings must not reach the tool.
    const { stderr } = spawnSync(process.execPath, [executable, ...args], { input, env: {} });
    const hasBytecode = readdirSync(join(ROOT, "dist/lib")).some((name) => name.includes(hash));
    if (!hasBytecode || stderr.includes("internal error"))
      throw new Error(`${tool} failed: ${stderr}`);
  }
}
