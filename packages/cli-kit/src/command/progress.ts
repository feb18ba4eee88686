import { isTerminal } from "../text/terminal.ts";
import { formatDuration } from "../text/units.ts";
import type { Io } from "./run-command.ts";

export interface Progress {
  /** From 0 to 1. NaN where the whole is not known. */
  readonly share: number;
  readonly detail?: string;
}

const REDRAW_MS = 200;
/** A job that is over sooner shows nothing. */
const DELAY_MS = 500;
const BAR_WIDTH = 20;

function describe({ share, detail }: Progress, elapsedMs: number): string {
  if (!(share >= 0 && share <= 1)) return detail ?? "";
  const bar = "#".repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, ".");
  const leftMs = Math.ceil((elapsedMs / share - elapsedMs) / 1000) * 1000;
  const parts = [
    `[${bar}] ${Math.floor(share * 100)}%`,
    detail,
    share > 0 && `${formatDuration(leftMs)} left`,
  ];
  return parts.filter(Boolean).join(", ");
}

/** Keeps a bar on stderr, if that is a terminal. It is left as it is while `now` gives nothing. */
export async function showProgress(
  { messages, environment }: Io,
  now: (elapsedMs: number) => Progress | undefined,
): Promise<{ stop(): void } | undefined> {
  if (environment.TERM === "dumb" || !(await isTerminal(2))) return undefined;
  const start = Date.now();
  const timer = setInterval(() => {
    const elapsedMs = Date.now() - start;
    const progress = elapsedMs >= DELAY_MS && now(elapsedMs);
    if (progress) messages.showStatus(describe(progress, elapsedMs));
  }, REDRAW_MS);
  return {
    stop() {
      clearInterval(timer);
      messages.showStatus("");
    },
  };
}
