// A shutdown starts no unit, so no alert can go out. The run is left open, and is told after the boot.

import { spawnSync } from "node:child_process";
import { uptime } from "node:os";
import { Exit, type Io, localTime, StatusError } from "@pipewright/cli-kit";
import type { JobContext } from "../context.ts";
import { addRun, bareRun } from "../state/history.ts";

const CUT_SHORT = "was cut short by a reboot";

export function isService({ environment }: Io): boolean {
  return Boolean(environment.INVOCATION_ID);
}

export function isShuttingDown(io: Io): boolean {
  const options = { encoding: "utf8", timeout: 5000 } as const;
  return (
    isService(io) && spawnSync("systemctl", ["is-system-running"], options).stdout === "stopping\n"
  );
}

/** For --after-boot. */
export async function tellCutShort({ io, store }: JobContext): Promise<number> {
  const name = io.operands[0] ?? "";
  // While the job's lock is free, no process has the run that is open.
  const lock = store.knows(name) ? await store.lockJob(name) : undefined;
  let startedAt: string | undefined;
  if (lock) {
    await store.update(name, (history) => {
      const { running } = history;
      if (!running || Date.parse(running.time) > Date.now() - 1000 * uptime()) return;
      addRun(history, bareRun(running.time, "failed", CUT_SHORT));
      [history.running, startedAt] = [null, running.time];
    });
    lock.release();
  }
  if (startedAt === undefined) return Exit.ok;
  throw new StatusError(
    Exit.no,
    `${name} ${CUT_SHORT}; it had started at ${localTime(Date.parse(startedAt)).slice(0, 19)}`,
  );
}
