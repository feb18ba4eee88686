import type { Io } from "./run-command.ts";
import { isTerminal } from "./terminal.ts";
import { formatDuration } from "./units.ts";

const REDRAW_MS = 200;
/** A job that is over sooner shows nothing. */
const DELAY_MS = 500;
const BAR_WIDTH = 30;

/** Keeps a bar on stderr, if that is a terminal. `share` runs from 0 to 1, where it is known. */
export async function showProgress(
  { messages }: Io,
  share: () => number | undefined,
): Promise<{ stop(): void } | undefined> {
  if (process.env.TERM === "dumb" || !(await isTerminal(2))) return undefined;
  const start = Date.now();
  const timer = setInterval(() => {
    const [elapsed, done] = [Date.now() - start, share()];
    if (elapsed < DELAY_MS || !done) return;
    const bar = "#".repeat(Math.round(done * BAR_WIDTH)).padEnd(BAR_WIDTH, ".");
    const left = formatDuration(Math.ceil((elapsed / done - elapsed) / 1000) * 1000);
    messages.showStatus(`[${bar}] ${Math.floor(done * 100)}%, ${left} left`);
  }, REDRAW_MS);
  return {
    stop() {
      clearInterval(timer);
      messages.showStatus("");
    },
  };
}
