import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { ROOT } from "./project.ts";

/** Compiles a package's assembly folder to WebAssembly. asc is also its type checker. */
export function buildWasm(owner: string, file: string): void {
  const args = [
    join(ROOT, "node_modules/assemblyscript/bin/asc.js"),
    ...["index.ts", "--outFile", file, "-O3", "--noAssert", "--enable", "simd"],
    ...["--importMemory", "--noExportMemory", "--maximumMemory", "32767"],
    // It allocates nothing and imports no function.
    ...["--runtime", "stub", "--use", "abort="],
    // These warn of vectors passed to JavaScript and of 64-bit addresses. Neither occurs.
    ...["--disableWarning", "112", "--disableWarning", "201"],
  ];
  const cwd = join(ROOT, `packages/${owner}/assembly`);
  execFileSync(process.execPath, args, { cwd, stdio: ["ignore", 2, 2] });
}
