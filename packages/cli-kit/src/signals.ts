import { fstatSync, statSync } from "node:fs";
import type { Messages } from "./messages.ts";

const STOP_SIGNALS = ["SIGINT", "SIGTERM"] as const;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/**
 * Calls `stop` on the first SIGINT or SIGTERM. The process dies by that signal when the returned
 * function is called, when the grace period ends, or on a second signal, whichever comes first.
 */
export function handleSignals(graceMs: number, messages: Messages, stop: () => void): () => void {
  let received: NodeJS.Signals | undefined;

  const dieIfSignalled = (): void => {
    if (received) process.kill(process.pid, received);
  };
  const giveUp = (): void => {
    messages.error("did not finish within --grace of the signal, so some output may be missing");
    dieIfSignalled();
  };
  const onSignal = (signal: NodeJS.Signals): void => {
    received = signal;
    for (const name of STOP_SIGNALS) process.removeListener(name, onSignal);
    setTimeout(giveUp, Math.min(graceMs, LONGEST_TIMER_MS));
    stop();
  };

  for (const name of STOP_SIGNALS) process.on(name, onSignal);
  process.on("SIGHUP", onHangUp);
  return dieIfSignalled;
}

/** Node undoes nohup as it starts. So a hang-up counts only for a command that is on a terminal. */
function onHangUp(): void {
  const nothing = statSync("/dev/null").rdev;
  // isatty says no once the terminal has gone.
  const streams = [0, 1, 2].map((descriptor) => fstatSync(descriptor));
  if (!streams.some((stats) => stats.isCharacterDevice() && stats.rdev !== nothing)) return;
  process.removeListener("SIGHUP", onHangUp).kill(process.pid, "SIGHUP");
}
