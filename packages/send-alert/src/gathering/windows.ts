import { fstatSync } from "node:fs";
import type { Io } from "@pipewright/cli-kit";
import { type Alert, newAlert } from "../alert.ts";
import type { AlertOptions } from "../flags.ts";
import { Digest } from "./digest.ts";
import { readRecords } from "./records.ts";

/** The command before ours in a pipe gets the same signal, and has its last lines to flush. */
const READ_AFTER_STOP_MS = 500;

/** Makes an alert of each window of the input. They come at least `spacingMs` apart, but for the last. */
export async function gatherAlerts(
  options: AlertOptions,
  io: Io,
  spacingMs: number,
  post: (alert: Alert) => void,
): Promise<void> {
  const isLive = !fstatSync(0).isFile();
  let digest = new Digest();
  let timer: NodeJS.Timeout | undefined;
  let closedAt = -Infinity;
  const close = (): void => {
    clearTimeout(timer);
    const { total, items } = digest;
    [digest, timer, closedAt] = [new Digest(), undefined, performance.now()];
    if (total > 0) post(newAlert(options.subject ?? null, total, items));
  };

  const stopping = new AbortController();
  io.stop.addEventListener("abort", () =>
    setTimeout(() => stopping.abort(), Math.min(READ_AFTER_STOP_MS, options.grace / 4)),
  );
  try {
    await readRecords(options, { ...io, stop: stopping.signal }, (reading) => {
      digest.add(reading);
      if (isLive)
        timer ??= setTimeout(
          close,
          Math.max(options.window, closedAt + spacingMs - performance.now()),
        );
    });
  } finally {
    close();
  }
}
