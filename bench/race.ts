import { execFileSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { quote } from "@pipewright/cli-kit";
import { ROOT } from "../scripts/project.ts";
import { WORKLOADS } from "./workloads.ts";

export interface Race {
  readonly job: string;
  readonly ours: string;
  readonly peer?: readonly [name: string, command: string];
  /** A filter for our output, and the number that it must print. */
  readonly check: readonly [filter: string, answer: number];
  /** The highest ratio of our time to the peer's that we accept. */
  readonly limit?: number;
  readonly rounds?: number;
}

export interface Result {
  readonly oursMs: number;
  readonly peerMs: number | undefined;
  readonly peakMb: number;
}

const ROUNDS = 5;

export function shell(command: string): string {
  // A bare environment: NODE_EXTRA_CA_CERTS alone adds tens of milliseconds to Node's start.
  const env = { PATH: `${join(ROOT, "bin")}:${process.env.PATH}`, TZ: "UTC" };
  const args = ["--norc", "-o", "pipefail", "-c", command];
  return execFileSync("bash", args, { cwd: WORKLOADS, env, encoding: "utf8" });
}

/** Output goes through a pipe, since grep-like tools take a short cut when it is /dev/null. */
function millisecondsOf(command: string): number {
  const start = performance.now();
  shell(`${command} | cat >/dev/null`);
  return performance.now() - start;
}

function median(values: number[]): number {
  return values.sort((a, b) => a - b)[values.length >> 1] ?? NaN;
}

/** Checks our answer, which also warms the page cache, and then times both sides turn by turn. */
export function runRace({ job, ours, peer, check, rounds = ROUNDS }: Race): Result {
  mkdirSync(WORKLOADS, { recursive: true });
  const [filter, wanted] = check;
  const timed = `/usr/bin/time -f %M -o peak bash --norc -c ${quote(ours)}`;
  const [answer, peakKb] = shell(`${timed} | ${filter}; cat peak`).trim().split("\n").map(Number);
  if (answer !== wanted) throw new Error(`${job}: the answer is ${wanted}, and we gave ${answer}`);

  const turns = Array.from({ length: rounds }, () => ({
    ours: millisecondsOf(ours),
    peer: peer ? millisecondsOf(peer[1]) : NaN,
  }));
  return {
    oursMs: median(turns.map((turn) => turn.ours)),
    peerMs: peer && median(turns.map((turn) => turn.peer)),
    peakMb: (peakKb ?? NaN) / 1024,
  };
}
