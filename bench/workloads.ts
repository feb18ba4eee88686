import { createHash } from "node:crypto";
import { appendFileSync, existsSync, mkdirSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { ROOT } from "../scripts/project.ts";
import { type LogEvent, makeEvents } from "./events.ts";
import { LAYOUTS, type LayoutName } from "./layouts.ts";

export const WORKLOADS = join(ROOT, "bench/workloads");

// Repeating a stretch saves minutes, and this one is far larger than any cache of ours.
const DISTINCT_EVENTS = 500_000;
const REPEATS = 10;

/** Writes 5 million records in a layout, unless that is done, and returns the file's name. */
export function workload(layout: LayoutName, compression?: "gz"): string {
  const sample = Array.from(makeEvents(1000), LAYOUTS[layout].write).join();
  // A change to the generator gives another name, so that no stale file is taken.
  const name = `${layout}-${createHash("sha256").update(sample).digest("hex").slice(0, 6)}.${compression ?? "log"}`;
  const path = join(WORKLOADS, name);
  if (existsSync(path)) return name;

  const lines = Array.from(makeEvents(DISTINCT_EVENTS), LAYOUTS[layout].write);
  const plain = Buffer.from(`${lines.join("\n")}\n`);
  const stretch = compression ? gzipSync(plain) : plain;
  mkdirSync(WORKLOADS, { recursive: true });
  writeFileSync(`${path}.part`, "");
  for (let done = 0; done < REPEATS; done++)
    appendFileSync(`${path}.part`, stretch, { flush: true });
  renameSync(`${path}.part`, path);
  return name;
}

/** Errors that have no word in common, each with a user and a second of its own. */
export function distinctWorkload(records: number): string {
  const lines = Array.from({ length: records }, (_, index) => {
    const letters = createHash("sha256")
      .update(String(index))
      .digest("base64")
      .replace(/[^a-z]/gi, "");
    const msg = letters.match(/.{1,6}/g)?.join(" ");
    return `${JSON.stringify({ time: 1.8e9 + index, level: "error", msg, user: letters, duration: index })}\n`;
  });
  writeFileSync(join(WORKLOADS, "distinct.log"), lines.join(""));
  return "distinct.log";
}

/** How many of a workload's records pass a test: the answer that a tool must give to be timed. */
export function countEvents(passes: (event: LogEvent) => boolean): number {
  let count = 0;
  for (const event of makeEvents(DISTINCT_EVENTS)) if (passes(event)) count++;
  return count * REPEATS;
}
