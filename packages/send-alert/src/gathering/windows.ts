import { fstatSync } from "node:fs";
import type { Io } from "@pipewright/cli-kit";
import type { AlertOptions } from "../flags.ts";
import { Digest } from "./digest.ts";
import { readRecords } from "./records.ts";

export interface WindowSink {
  /** Called soon after records have come into a window that is still open. */
  keep?(digest: Digest): Promise<void>;
  close(digest: Digest): Promise<void> | void;
  /** Called whenever lines have been read. */
  onInput?(): void;
}

/** The command before ours in a pipe gets the same signal, and has its last lines to flush. */
const READ_AFTER_STOP_MS = 500;
/** Input that ends sooner than this is saved only once. */
const KEEP_AFTER_MS = 20;
/** In a storm, saving takes at most this share of the time. */
const KEEPING_SHARE = 0.1;

/** Aborted a little after the command is stopped. */
export function afterStop({ stop }: Io, { grace }: AlertOptions): AbortSignal {
  const stopping = new AbortController();
  stop.addEventListener("abort", () =>
    setTimeout(() => stopping.abort(), Math.min(READ_AFTER_STOP_MS, grace / 4)),
  );
  return stopping.signal;
}

/** Makes a digest of each window of the input. They come at least `spacingMs` apart, but for the last. */
export async function gatherWindows(
  options: AlertOptions,
  io: Io,
  spacingMs: number,
  sink: WindowSink,
): Promise<void> {
  const isLive = !fstatSync(0).isFile();
  let digest = new Digest();
  let [closing, keeping]: (NodeJS.Timeout | undefined)[] = [];
  let [closedAt, keepAfterMs] = [-Infinity, KEEP_AFTER_MS];
  let turns: Promise<unknown> = Promise.resolve();

  const keep = (): void => {
    const open = digest;
    turns = turns.then(async () => {
      const startedAt = performance.now();
      if (open === digest) await sink.keep?.(open);
      keepAfterMs = Math.max(
        KEEP_AFTER_MS,
        Math.min(1000, (performance.now() - startedAt) / KEEPING_SHARE),
      );
    });
    keeping = undefined;
  };
  const close = (): void => {
    for (const timer of [closing, keeping]) clearTimeout(timer);
    const full = digest;
    [digest, closing, keeping, closedAt] = [new Digest(), undefined, undefined, performance.now()];
    if (full.total > 0) turns = turns.then(() => sink.close(full));
  };

  try {
    await readRecords(options, io, sink.onInput, (raw, read) => {
      digest.add(raw, read);
      if (!isLive) return;
      keeping ??= setTimeout(keep, keepAfterMs);
      closing ??= setTimeout(
        close,
        Math.max(options.window, closedAt + spacingMs - performance.now()),
      );
    });
  } finally {
    close();
    await turns;
  }
}
