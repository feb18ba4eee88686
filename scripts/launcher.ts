// The text of bin/TOOL. Compiling a tool takes longer than all the rest of its start, so this
// loads it with the bytecode that the build saved. Another version of Node just compiles it.

import { readFileSync } from "node:fs";
import { Script } from "node:vm";

/** Set by the build. */
declare const BUILD_TOOL: string;

const filename = `${__dirname}/../dist/lib/${BUILD_TOOL}.js`;

function readBytecode(): Buffer | undefined {
  try {
    return readFileSync(`${filename}.cache`);
  } catch {
    return undefined;
  }
}

export const script = new Script(readFileSync(filename, "latin1"), {
  filename,
  cachedData: readBytecode(),
});
script.runInThisContext()(require);
