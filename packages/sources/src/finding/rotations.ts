// The names that rotation gives to a log's files.

import { basename, extname } from "node:path";
import { escapeRegex } from "@pipewright/cli-kit";
import { withoutCompression } from "../compression/decompress.ts";
import { oldestFirst, targetOf } from "./neighbours.ts";

const SUFFIX = /^(?:[-_.]\d[\dT._-]*|\.old)$/;

/** The logs that `path` is named after as logrotate does it, with a number or a date: the longest first. */
export function logsBehind(path: string): string[] {
  const bare = withoutCompression(path);
  const logs: string[] = [];
  for (let end = bare.length - 1; end > bare.lastIndexOf("/") + 1; end--)
    if ("-_.".includes(bare.charAt(end)) && SUFFIX.test(bare.slice(end)))
      logs.push(bare.slice(0, end));
  return logs;
}

/** The log that a file is a rotated or compressed form of. */
function ownerOf(path: string, isLog: (path: string) => boolean): string | undefined {
  const bare = withoutCompression(path);
  const owner = [...(bare === path ? [] : [bare]), ...logsBehind(path)].find(isLog);
  return owner && (ownerOf(owner, isLog) ?? owner);
}

/** Each log among `names` and `known`, in the order of names, with its rotations, oldest first. */
export function byLog(
  names: readonly string[],
  known: readonly string[] = [],
): Map<string, string[]> {
  const all = new Set([...names, ...known].sort());
  const logs = new Map<string, string[]>();
  for (const name of all) {
    const log = ownerOf(name, (other) => all.has(other)) ?? name;
    const rotations = logs.get(log) ?? [];
    if (log !== name) rotations.push(name);
    logs.set(log, rotations);
  }
  for (const [log, rotations] of logs)
    logs.set(
      log,
      oldestFirst(rotations).map(({ path }) => path),
    );
  return logs;
}

/**
 * Tells the files that a log is rotated to: app.log.1 and app-2026-05-01.log always, and names such
 * as app.2.log only where the log has been `seenAs` one like it, since that could be another log.
 */
export function rotationTest(
  log: string,
  seenAs: readonly string[] = [],
): (path: string) => boolean {
  const names = [log, targetOf(log)].map((path) => basename(path));
  const dated = names.map(
    (name) => `${escapeRegex(stemOf(name))}[-_.]\\d{4}[\\dT._-]{2,}${escapeRegex(extname(name))}`,
  );
  const alike = seenAs.map((path) => {
    const [name, stem] = [withoutCompression(basename(path)), stemOf(basename(log))];
    // The digits of worker-1.log stay, and in a name that is not the log's only a date may differ.
    const kept = name.startsWith(stem) ? stem : "";
    const varying = kept ? /\d+/ : /\d{4}[\d_-]*\d/;
    return (
      escapeRegex(kept) +
      name.slice(kept.length).split(varying).map(escapeRegex).join("\\d[\\d_-]*")
    );
  });
  // A quick test, for a folder with thousands of logs.
  const starts = [...names, ...seenAs].map(
    (name) => stemOf(basename(name)).split(/\d{4}/)[0] ?? "",
  );
  const pattern = new RegExp(`^(?:${[...dated, ...alike].join("|")})$`);
  return (path) => {
    const name = withoutCompression(basename(path));
    return (
      starts.some((start) => name.startsWith(start)) &&
      !names.includes(name) &&
      (pattern.test(name) || logsBehind(name).some((own) => names.includes(own)))
    );
  };
}

/** `app` for app.log, app.1.log and app.log.2.gz, with which all of the log's names start. */
export function stemOf(name: string): string {
  const bare = withoutCompression(name).replace(/(?<=.)\.\d+$/, "");
  return bare.slice(0, bare.length - extname(bare).length).replace(/(?<=.)\.\d+$/, "");
}
