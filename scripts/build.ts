import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { buildLayouts } from "./build-layouts.ts";
import { writeLibraryTypes } from "./build-library.ts";
import { buildWasm } from "./build-wasm.ts";
import { bundleTools } from "./bundle.ts";
import { ROOT } from "./project.ts";
import { writeLaunchers } from "./write-launchers.ts";
import { writeManuals } from "./write-manuals.ts";
import { writeNotices } from "./write-notices.ts";

// A package that is no longer used must not be shipped.
rmSync(join(ROOT, "dist/vendor"), { recursive: true, force: true });
for (const folder of ["bin", "dist/lib", "dist/vendor", "dist/man", "dist/completions"]) {
  mkdirSync(join(ROOT, folder), { recursive: true });
}
await buildWasm();
await buildLayouts();
writeLibraryTypes();
writeNotices(await bundleTools());
await writeLaunchers();
await writeManuals();
