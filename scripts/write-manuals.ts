import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "@pipewright/cli-kit";
import { COMPLETIONS, renderManPage } from "@pipewright/cli-kit/manuals";
import { build } from "esbuild";
import { describeCommit, ROOT, TOOLS, VERSION } from "./project.ts";

/** Writes each tool's man page and completion scripts into dist/. */
export async function writeManuals(): Promise<void> {
  const date = describeCommit("%cs") ?? new Date().toISOString().slice(0, 10);
  for (const tool of TOOLS) {
    const command = await loadCommand(tool);
    writeFileSync(join(ROOT, `dist/man/${tool}.1`), renderManPage(command, VERSION, date));
    writeFileSync(join(ROOT, `dist/completions/${tool}.bash`), COMPLETIONS.bash(command));
    writeFileSync(join(ROOT, `dist/completions/_${tool}`), COMPLETIONS.zsh(command));
    writeFileSync(join(ROOT, `dist/completions/${tool}.fish`), COMPLETIONS.fish(command));
  }
}

/** Through the bundler, since a declaration's imports can reach the files that the build makes. */
async function loadCommand(tool: string): Promise<Command> {
  const { outputFiles } = await build({
    entryPoints: [join(ROOT, `packages/${tool}/src/flags.ts`)],
    bundle: true,
    platform: "node",
    format: "esm",
    loader: { ".wasm": "empty", ".layouts": "empty" },
    write: false,
  });
  const code = Buffer.from(outputFiles[0]?.contents ?? []).toString("base64");
  return (await import(`data:text/javascript;base64,${code}`)).command;
}
