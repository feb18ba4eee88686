// What happens to the input when the options are wrong. Whatever wrote it may have moved its cursor already.

import { closeSync, fstatSync } from "node:fs";
import { attempt, type Io, isTerminal } from "@pipewright/cli-kit";
import { destinationsOf } from "./choose-destinations.ts";
import { recallDestinations } from "./fallback.ts";
import type { AlertOptions } from "./flags.ts";
import { AlertRun } from "./sending.ts";

/** From its first line, a stream is read until it pauses. The pause that counts shrinks, so that a trickle ends too. */
const FIRST_PAUSE_MS = 300;
const LONGEST_READ_MS = 2000;

export async function rescueInput(options: AlertOptions, io: Io): Promise<void> {
  if (options.dryRun) return;
  const named = destinationsOf(options, io);
  const known =
    options.fallback === undefined
      ? undefined
      : (recallDestinations(options.fallback, options, io) ?? named);
  if (known?.length) io.messages.warn("using the destinations that were known before");
  // What a wrong config names may be only a part of what it is meant to.
  const addressed = known ?? (named.some(({ isFromConfig }) => isFromConfig) ? [] : named);
  const run = new AlertRun(addressed, options, io, { sends: known !== undefined, named });
  if (!options.allowSpooled && !(await isTerminal(0))) await readWhatIsThere(run, io);
  if (known?.length || run.records > 0) await run.finish();
}

async function readWhatIsThere(run: AlertRun, io: Io): Promise<void> {
  if (fstatSync(0).isFile()) return run.read(io.stop);
  const stopping = new AbortController();
  const startedAt = performance.now();
  let inputAt = startedAt + LONGEST_READ_MS;
  const timer = setInterval(() => {
    const now = performance.now();
    if (now - inputAt >= FIRST_PAUSE_MS * (1 - (now - startedAt) / LONGEST_READ_MS))
      stopping.abort();
  }, 20);
  await run.read(stopping.signal, () => {
    inputAt = performance.now();
  });
  clearInterval(timer);
  // From here on, a writer must fail and not fill the pipe.
  attempt(() => closeSync(0));
}
