import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { withFirstBytes } from "../packages/log-records/src/layouts/first-bytes.ts";
import { readLayoutFolder } from "../packages/log-records/src/layouts/layout-folders.ts";
import { ROOT } from "./project.ts";

export const LAYOUT_FOLDER = join(ROOT, "packages/log-records/layouts");

/** Compiles the built-in layouts, so that no run has to read YAML. */
export async function buildLayouts(): Promise<void> {
  const files = await readLayoutFolder(LAYOUT_FOLDER);
  const layouts = [...files.values()].flat().map(({ layout }) => withFirstBytes(layout));
  // One other character would make V8 keep the whole text in two bytes for each.
  const ascii = JSON.stringify(layouts).replace(
    /[^ -~]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  writeFileSync(join(LAYOUT_FOLDER, "built-in.layouts"), ascii);
}
