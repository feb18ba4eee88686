import { existsSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { main as compile } from "assemblyscript/asc";
import { GROUPING_AT, INPUT_AT } from "../packages/log-records/src/kernel/memory-map.ts";
import { ROOT } from "./project.ts";

const FLAGS = [
  ...["-O3", "--noAssert", "--importMemory", "--noExportMemory", "--maximumMemory", "32767"],
  // It allocates nothing and imports no function.
  ...["--runtime", "stub", "--use", "abort="],
  // These warn of vectors passed to JavaScript and of 64-bit addresses. Neither occurs.
  ...["--disableWarning", "112", "--disableWarning", "201"],
];
const KERNEL = join(ROOT, "packages/log-records/assembly");
const PLAIN_KERNEL = join(ROOT, "dist/lib/plain-kernel.wasm");
const ENCODER = join(ROOT, "packages/pg-load/assembly");

/** Compiles the assembly folders to WebAssembly. asc is also their type checker. */
export async function buildWasm(): Promise<void> {
  await build(KERNEL, ["--outFile", "kernel.wasm", "--enable", "simd"]);
  await build(KERNEL, ["--outFile", PLAIN_KERNEL], withPlainVectors);
  checkDataEnd(PLAIN_KERNEL);
  await build(ENCODER, ["--outFile", "encoder.wasm"]);
}

async function build(
  folder: string,
  flags: readonly string[],
  adapt = (text: string, _path: string): string => text,
): Promise<void> {
  const readFile = (name: string, base: string): string | null => {
    const path = resolve(base, name);
    return existsSync(path) ? adapt(readFileSync(path, "utf8"), path) : null;
  };
  const args = ["index.ts", "--baseDir", folder, ...FLAGS, ...flags];
  const { error } = await compile(args, { readFile, stderr: process.stderr });
  if (error) throw error;
}

/** See plain-vectors.ts. A function that returns a vector is inlined too, for the same reason. */
function withPlainVectors(text: string, path: string): string {
  const inlined = text.replace(/^(?=(?:export )?function \w+\([^)]*\): v128 )/gm, "@inline ");
  return dirname(path) === KERNEL && !path.endsWith("plain-vectors.ts")
    ? `import { v128, i8x16, i16x8, i32x4 } from "./plain-vectors"; ${inlined}`
    : inlined;
}

function checkDataEnd(path: string): void {
  const pages = Math.ceil(INPUT_AT / 65_536);
  const env = { memory: new WebAssembly.Memory({ initial: pages, maximum: pages }) };
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(readFileSync(path)), { env });
  const end = Number(exports.dataEnd);
  if (!(end <= GROUPING_AT)) throw new Error(`the kernel's data ends at ${end}; raise GROUPING_AT`);
}
