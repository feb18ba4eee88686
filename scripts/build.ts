import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { writeLibraryTypes } from "./build-library.ts";
import { buildScanner } from "./build-scanner.ts";
import { bundleTools } from "./bundle.ts";
import { ROOT } from "./project.ts";
import { writeManuals } from "./write-manuals.ts";

for (const folder of ["bin", "dist/vendor", "dist/man", "dist/completions"]) {
  mkdirSync(join(ROOT, folder), { recursive: true });
}
buildScanner();
writeLibraryTypes();
await bundleTools();
await writeManuals();
