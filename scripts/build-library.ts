import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./project.ts";

export const LIBRARY_ENTRY = "packages/pool/src/index.ts";
export const LIBRARY_FOLDER = "dist/worker-pool";

/** Writes the declarations of pipewright/worker-pool. Its code comes from the bundler. */
export function writeLibraryTypes(): void {
  rmSync(join(ROOT, LIBRARY_FOLDER), { recursive: true, force: true });
  const args = [
    ...[
      LIBRARY_ENTRY,
      "--ignoreConfig",
      "--outDir",
      LIBRARY_FOLDER,
      "--declaration",
      "--emitDeclarationOnly",
    ],
    ...[
      "--noCheck",
      "--strict",
      "--allowImportingTsExtensions",
      "--module",
      "nodenext",
      "--target",
      "es2023",
    ],
  ];
  execFileSync(join(ROOT, "node_modules/.bin/tsc"), args, { cwd: ROOT, stdio: ["ignore", 2, 2] });
}
