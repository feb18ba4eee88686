// For the launcher. Bytecode is kept beside the tools, or in the user's cache if that folder is closed
// to them. It only saves time, so no failure here is an error.

import {
  closeSync,
  fstatSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readdirSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import type { Script } from "node:vm";

/** Far more than any tool has. Pages that the read does not touch cost nothing. */
const MOST_BYTES = 4 * 1024 * 1024;
/** Such a run compiles little of what the next ones need. */
const MANUAL_FLAG = /^(?:-[hV]|--help|--version|--completion.*|--print-config)$/;

export function readBytecode(folder: string, name: string): Uint8Array | undefined {
  return (
    tryTo(() => read(`${folder}/${name}`)) ?? tryTo(() => read(`${userCache()}/${name}`, true))
  );
}

export function saveBytecodeAtExit(script: Script, folder: string, name: string): void {
  // Bytecode fits only the flags that V8 had when it was saved.
  if (process.env.NODE_OPTIONS || process.execArgv.length > 0) return;
  if (process.argv.some((argument) => MANUAL_FLAG.test(argument))) return;
  const { cachedDataVersionTag } = process.getBuiltinModule("node:v8");
  const tag = cachedDataVersionTag();
  process.on("exit", () => {
    if (cachedDataVersionTag() !== tag) return;
    tryTo(() => save(script, folder, name)) ?? tryTo(() => save(script, makeUserCache(), name));
  });
}

// readFileSync is slow on first use, unless it is asked for UTF-8.
function read(path: string, mustBeOwn = false): Uint8Array | undefined {
  const descriptor = openSync(path, "r");
  const bytes = new Uint8Array(MOST_BYTES);
  // Root may have kept the HOME of another user, whose code it must not run.
  const isTrusted = !mustBeOwn || fstatSync(descriptor).uid === process.geteuid?.();
  const length = isTrusted ? readSync(descriptor, bytes, 0, bytes.length, null) : 0;
  closeSync(descriptor);
  return bytes.subarray(0, length);
}

/** It takes the place of what was saved for other builds, and of drafts that a kill left. */
function save(script: Script, folder: string, name: string): true {
  const [, tool, build] = /^(\D+?)-([\da-f]{12})-/.exec(name) ?? [];
  const draft = `${name}.${process.pid}.tmp`;
  const descriptor = openSync(`${folder}/${draft}`, "wx", 0o644);
  for (const other of readdirSync(folder)) {
    const isStale = other.endsWith(".tmp") || !other.startsWith(`${tool}-${build}-`);
    if (other !== draft && other.startsWith(`${tool}-`) && isStale) rmSync(`${folder}/${other}`);
  }
  writeFileSync(descriptor, script.createCachedData());
  fsyncSync(descriptor);
  renameSync(`${folder}/${draft}`, `${folder}/${name}`);
  return true;
}

function userCache(): string {
  const { XDG_CACHE_HOME, HOME } = process.env;
  const parent = XDG_CACHE_HOME?.startsWith("/") ? XDG_CACHE_HOME : HOME && `${HOME}/.cache`;
  if (!parent) throw new Error("the user has no cache");
  return `${parent}/pipewright`;
}

function makeUserCache(): string {
  if (statSync(process.env.HOME ?? "").uid !== process.geteuid?.())
    throw new Error("the home is another user's");
  mkdirSync(userCache(), { recursive: true, mode: 0o700 });
  return userCache();
}

function tryTo<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
