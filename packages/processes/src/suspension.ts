// Jobs have process groups of their own, which the terminal's Ctrl-Z does not reach. So it is passed on.

import { attempt } from "@pipewright/cli-kit";

const groups = new Set<number>();
let suspendedMs = 0;
let isListening = false;

export function suspendWithUs(group: number, isWanted: boolean): void {
  if (!isListening) process.on("SIGTSTP", suspend);
  isListening = true;
  if (isWanted) groups.add(group);
  else groups.delete(group);
}

/** In milliseconds. It stands still while the jobs do. */
export function jobClock(): number {
  return performance.now() - suspendedMs;
}

function suspend(): void {
  const signalAll = (signal: NodeJS.Signals): void => {
    for (const group of groups) attempt(() => process.kill(-group, signal));
  };
  // The kernel drops a TSTP for a group that has no terminal.
  signalAll("SIGSTOP");
  const start = performance.now();
  // This returns when the process is continued.
  process.removeListener("SIGTSTP", suspend).kill(process.pid, "SIGTSTP");
  process.on("SIGTSTP", suspend);
  suspendedMs += performance.now() - start;
  signalAll("SIGCONT");
}
