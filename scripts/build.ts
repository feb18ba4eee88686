import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { buildLayouts } from "./build-layouts.ts";
import { writeLibraryTypes } from "./build-library.ts";
import { buildWasm } from "./build-wasm.ts";
import { bundleTools } from "./bundle.ts";
import { ROOT } from "./project.ts";
import { writeManuals } from "./write-manuals.ts";

for (const folder of ["bin", "dist/vendor", "dist/man", "dist/completions"]) {
  mkdirSync(join(ROOT, folder), { recursive: true });
}
buildWasm("log-records", "kernel.wasm");
buildWasm("pg-load", "encoder.wasm");
await buildLayouts();
writeLibraryTypes();
await bundleTools();
await writeManuals();
