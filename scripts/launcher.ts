// The text of bin/TOOL. Compiling a tool takes longer than all the rest of its start, so this loads
// it with saved bytecode. The build saves that for its own Node, and the first run for any other.

import { readFileSync } from "node:fs";
import { Script } from "node:vm";
import { readBytecode, saveBytecodeAtExit } from "./bytecode.ts";

/** Set by the build. */
declare const BUILD: { tool: string; hash: string };

// Without a listener, this signal would make Node open its debugger on a port.
process.on("SIGUSR1", () => {});

const folder = `${__dirname}/../dist/lib`;
const filename = `${folder}/${BUILD.tool}.js`;
// V8 compares only the length of the source.
const bytecodeName = `${BUILD.tool}-${BUILD.hash}-${process.version}-${process.arch}.cache`;
const cachedData = readBytecode(folder, bytecodeName);
const script = new Script(readFileSync(filename, "utf8"), { filename, cachedData });
if (!cachedData) saveBytecodeAtExit(script, folder, bytecodeName);
script.runInThisContext()(require, folder);
