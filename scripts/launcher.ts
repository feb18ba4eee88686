// The text of bin/TOOL. Compiling a tool takes longer than all the rest of its start, so this
// loads it with the bytecode that the build saved. Another version of Node just compiles it.

import { closeSync, openSync, readFileSync, readSync } from "node:fs";
import { Script } from "node:vm";

/** Set by the build. */
declare const BUILD_TOOL: string;

// Without a listener, this signal would make Node open its debugger on a port.
process.on("SIGUSR1", () => {});

const folder = `${__dirname}/../dist/lib`;
const filename = `${folder}/${BUILD_TOOL}.js`;

/** Far more than any tool has. Pages that the read does not touch cost nothing. */
const MOST_BYTECODE = 4 * 1024 * 1024;

// readFileSync is slow on first use, unless it is asked for UTF-8.
function readBytecode(): Uint8Array | undefined {
  try {
    const descriptor = openSync(`${filename}.cache`, "r");
    const bytes = new Uint8Array(MOST_BYTECODE);
    const length = readSync(descriptor, bytes, 0, bytes.length, null);
    closeSync(descriptor);
    return bytes.subarray(0, length);
  } catch {
    return undefined;
  }
}

export const script = new Script(readFileSync(filename, "utf8"), {
  filename,
  cachedData: readBytecode(),
});
script.runInThisContext()(require, folder);
