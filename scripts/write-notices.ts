import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./project.ts";

/** Its runtime and standard library are compiled into the WebAssembly. */
const ASSEMBLYSCRIPT = "node_modules/assemblyscript";

/** Gathers the licence and the notice of each bundled package, given by its folder. */
export function writeNotices(packages: readonly string[]): void {
  const notices = [...packages, ASSEMBLYSCRIPT].sort().map(noticeOf);
  writeFileSync(join(ROOT, "dist/vendor/LICENSES.txt"), notices.join("\n\n"));
}

function noticeOf(path: string): string {
  const [folder, name] = [join(ROOT, path), path.split("node_modules/").at(-1)];
  const read = (entry: string): string => readFileSync(join(folder, entry), "utf8");
  const files = readdirSync(folder).filter((entry) => /^(?:licen[cs]e|notice)/i.test(entry));
  const text =
    files.map(read).join("\n") || /^#+ licen[cs]e\s+(.*)/ims.exec(read("README.md"))?.[1];
  if (!text) throw new Error(`${name} has no licence to pass on`);
  return `=== ${name} ===\n\n${text}`;
}
