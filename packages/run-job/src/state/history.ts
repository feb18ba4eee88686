// One job's history. docs/formats.md describes its format.

import { hostname } from "node:os";
import { errorCode, isObject, parseJsonObject, reject } from "@pipewright/cli-kit";

const VERSION = 1;
const MOST_RUNS = 1000;
/** So that a job that hangs for a day does not push all real runs out. */
const MOST_SKIPPED = 500;

const STATUSES = ["ok", "failed", "timeout", "skipped"] as const;

export interface Run {
  /** When it started. */
  readonly time: string;
  readonly status: (typeof STATUSES)[number];
  readonly step: string | null;
  readonly exit_code: number | null;
  readonly tries: number;
  readonly duration_ms: number | null;
  readonly error: string | null;
}

export interface History {
  readonly version: number;
  /** When it ended. */
  last_success: string | null;
  readonly totals: Record<Run["status"], number>;
  running: { readonly time: string; readonly host: string; readonly pid: number } | null;
  /** By their start. */
  readonly runs: Run[];
}

export function emptyHistory(): History {
  const totals = { ok: 0, failed: 0, timeout: 0, skipped: 0 };
  return { version: VERSION, last_success: null, totals, running: null, runs: [] };
}

/** Undefined for a damaged one. */
export function parseHistory(text: string, path: string): History | undefined {
  const stored = parseJsonObject(text);
  if (typeof stored?.version === "number" && stored.version > VERSION)
    reject(`${path} has format ${stored.version}, from a newer pipewright; upgrade this one`);
  return isHistory(stored) ? stored : undefined;
}

function isHistory(stored: unknown): stored is History {
  const { version, runs, totals, running, last_success } = isObject(stored) ? stored : {};
  const isTime = (time: unknown): boolean => typeof time === "string" && Date.parse(time) >= 0;
  const isRun = (run: unknown): boolean =>
    isObject(run) && isTime(run.time) && STATUSES.some((status) => status === run.status);
  return (
    version === VERSION &&
    Array.isArray(runs) &&
    runs.every(isRun) &&
    isObject(totals) &&
    STATUSES.every((status) => Number.isInteger(totals[status])) &&
    (last_success === null || isTime(last_success)) &&
    (running === null || (isObject(running) && isTime(running.time) && Number(running.pid) > 0))
  );
}

/** A run that got nowhere, or of which nothing more is known. */
export function bareRun(time: string, status: Run["status"], error: string): Run {
  return {
    time,
    status,
    step: null,
    exit_code: null,
    tries: status === "skipped" ? 0 : 1,
    duration_ms: null,
    error,
  };
}

export function addRun(history: History, run: Run): void {
  const { runs } = history;
  // Only the runs that it kept out can have started later, unless the clock was set back.
  const isBehind = ({ status, time }: Run): boolean => status === "skipped" && time > run.time;
  runs.splice(runs.findLastIndex((other) => !isBehind(other)) + 1, 0, run);
  const skipped = runs.filter(({ status }) => status === "skipped");
  if (skipped[0] && skipped.length > MOST_SKIPPED) runs.splice(runs.indexOf(skipped[0]), 1);
  runs.splice(0, runs.length - MOST_RUNS);
  history.totals[run.status]++;
  if (run.status === "ok")
    history.last_success = new Date(Date.parse(run.time) + (run.duration_ms ?? 0)).toISOString();
}

export function markRunning(history: History, time: string): void {
  history.running = { time, host: hostname(), pid: process.pid };
}

/** A run that never recorded its end was killed, or its machine went down. */
export function closeKilledRun(history: History): void {
  if (history.running)
    addRun(history, bareRun(history.running.time, "failed", "was killed before it ended"));
  history.running = null;
}

/** For readers, who must not try the job's lock: that could make a real run skip. */
export function hasDied({ running }: History): boolean {
  if (running?.host !== hostname()) return false;
  try {
    return !process.kill(running.pid, 0);
  } catch (error) {
    return errorCode(error) === "ESRCH";
  }
}

export function lastRealRun({ runs }: History): Run | undefined {
  return runs.findLast(({ status }) => status !== "skipped");
}
