import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { buildScanner } from "./build-scanner.ts";
import { bundleTools } from "./bundle.ts";
import { ROOT } from "./project.ts";
import { writeManuals } from "./write-manuals.ts";

for (const folder of ["bin", "dist/vendor", "dist/man", "dist/completions"]) {
  mkdirSync(join(ROOT, folder), { recursive: true });
}
buildScanner();
await bundleTools();
await writeManuals();
