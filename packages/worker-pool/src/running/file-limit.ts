import { readFileSync } from "node:fs";
import { attempt } from "@pipewright/cli-kit";

const OUR_OWN = 32;
/** Two for its shell, four for its pipes, and two for output that spills to disk. */
const FOR_A_SLOT = 8;
const FOR_A_FINISHED_JOB = 2;
const MOST_FINISHED = 1000;

/** How many of the wanted slots fit the limit on open files, and how many finished jobs may then wait. */
export function fitToFileLimit(jobs: number): { slots: number; backlog: number } {
  const limits = attempt(() => readFileSync("/proc/self/limits", "utf8")) ?? "";
  const free = Number(/^Max open files +(\d+)/m.exec(limits)?.[1] ?? Infinity) - OUR_OWN;
  const slots = Math.max(
    1,
    Math.min(jobs, Math.floor(free / (FOR_A_SLOT + 3 * FOR_A_FINISHED_JOB))),
  );
  const finished = Math.floor((free - slots * FOR_A_SLOT) / FOR_A_FINISHED_JOB) - 2 * slots;
  return { slots, backlog: Math.max(1, Math.min(Math.max(MOST_FINISHED, slots), finished)) };
}
