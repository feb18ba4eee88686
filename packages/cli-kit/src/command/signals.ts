import { fstatSync, statSync } from "node:fs";
import type { Messages } from "../output/messages.ts";

const STOP_SIGNALS = ["SIGINT", "SIGTERM"] as const;
const LONGEST_TIMER_MS = 2 ** 31 - 1;
const LAST_WORDS_MS = 500;

/**
 * The first SIGINT or SIGTERM stops the command. The process dies by that signal when the command has
 * ended, when the grace period has, or on a second signal, whichever comes first.
 */
export class Signals {
  /** With this, a second signal leaves the command a moment to print what it holds. */
  onSecondSignal: (() => void) | undefined;
  /** For a SIGHUP that does not end the command. */
  onHangUp: (() => void) | undefined;
  private received: NodeJS.Signals | undefined;

  listen(graceMs: number, messages: Messages, stop: () => void): void {
    const giveUp = (): void => {
      messages.error("did not finish within --grace of the signal, so some output may be missing");
      this.dieIfSignalled();
    };
    const onSignal = (signal: NodeJS.Signals): void => {
      const isSecond = this.received !== undefined;
      this.received = signal;
      if (isSecond || !this.onSecondSignal) stopListening();
      if (isSecond) setTimeout(() => this.dieIfSignalled(), LAST_WORDS_MS);
      else setTimeout(giveUp, Math.min(graceMs, LONGEST_TIMER_MS));
      (isSecond ? this.onSecondSignal : stop)?.();
    };
    for (const name of STOP_SIGNALS) process.on(name, onSignal);
    process.on("SIGHUP", () => (isOnTerminal() ? dieBy("SIGHUP") : this.onHangUp?.()));
  }

  forget(): void {
    this.received = undefined;
  }

  dieIfSignalled(): void {
    if (this.received) dieBy(this.received);
  }
}

function stopListening(): void {
  for (const name of STOP_SIGNALS) process.removeAllListeners(name);
}

function dieBy(signal: NodeJS.Signals): void {
  process.removeAllListeners(signal).kill(process.pid, signal);
}

/** Node undoes nohup as it starts. So a hang-up counts only for a command that is on a terminal. */
function isOnTerminal(): boolean {
  const nothing = statSync("/dev/null").rdev;
  // isatty says no once the terminal has gone.
  const streams = [0, 1, 2].map((descriptor) => fstatSync(descriptor));
  return streams.some((stats) => stats.isCharacterDevice() && stats.rdev !== nothing);
}
