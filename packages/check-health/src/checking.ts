import { PassThrough } from "node:stream";
import { Exit, type Io, reject, serve, stringifyForTerminal } from "@pipewright/cli-kit";
import { mapPool, retry } from "@pipewright/pool";
import type { Target } from "./check.ts";
import { CheckState } from "./check-state.ts";
import type { HealthOptions } from "./flags.ts";
import { metricsOf } from "./metrics.ts";
import { probe } from "./probe.ts";
import { StateFile } from "./state-file.ts";
import { checkOf } from "./targets.ts";

const MOST_WATCHED = 10_000;

/** Checks each target until it is up, or has failed often enough to be down. With a state, each run is one try. */
export async function checkOnce(
  targets: AsyncIterable<Target>,
  options: HealthOptions,
  io: Io,
): Promise<number> {
  if (io.sourceOf("listen") === "command line") reject("--listen needs --every");
  const { retryDelay } = options;
  const file = openStateFile(options, io);
  const decide = async (target: Target): Promise<CheckState | undefined> => {
    const state = new CheckState(
      checkOf(target, options),
      file !== undefined,
      file?.storedCheck(target.name),
    );
    const tryOnce = async (): Promise<void> => {
      state.take(await probe(state.check));
      if (!file && state.isUp && state.last?.error !== undefined) throw new Error();
    };
    // It rejects only when a stop leaves the answer open.
    return retry({ retries: Infinity, delayMs: retryDelay, maxDelayMs: retryDelay, jitter: 0 })
      .run(tryOnce, io.stop)
      .then(
        () => state,
        () => undefined,
      );
  };
  let areAllUp = true;
  const named = file ? withUniqueNames(targets) : targets;
  for await (const { isUp } of runChecks(named, decide, file, options, io)) areAllUp &&= isUp;
  return areAllUp ? Exit.ok : Exit.no;
}

/** Checks each target at its own pace until the command is stopped. A check never overlaps itself. */
export async function keepChecking(
  targets: AsyncIterable<Target>,
  options: HealthOptions,
  io: Io,
): Promise<number> {
  const file = openStateFile(options, io);
  const states: CheckState[] = [];
  const due = new PassThrough({ objectMode: true });
  const gather = async (): Promise<void> => {
    for await (const target of withUniqueNames(targets)) {
      if (states.length === MOST_WATCHED)
        reject(`--every takes up to ${MOST_WATCHED} checks; split the list`);
      const state = new CheckState(checkOf(target, options), true, file?.storedCheck(target.name));
      states.push(state);
      due.write(state);
    }
    if (states.length === 0) due.end();
  };
  if (options.listen) await serve(options.listen, io, () => metricsOf(states));
  await io.out.stopWithReader();
  gather().catch((error: Error) => due.destroy(error));

  const check = async (state: CheckState): Promise<CheckState> => {
    state.take(await probe(state.check));
    return state;
  };
  for await (const state of runChecks(due, check, file, options, io)) {
    const waitMs = state.check.intervalMs - (state.last?.durationMs ?? 0);
    setTimeout(() => due.write(state), Math.max(0, waitMs));
  }
  return Exit.ok;
}

/** Prints each result as it comes, and passes it on. */
async function* runChecks<T>(
  items: AsyncIterable<T>,
  check: (item: T) => Promise<CheckState | undefined>,
  file: StateFile | undefined,
  options: HealthOptions,
  { out, stop }: Io,
): AsyncGenerator<CheckState> {
  const pool = mapPool(items, check, { concurrency: options.jobs, order: "completion" });
  stop.addEventListener("abort", () => pool.drain());
  if (stop.aborted) return;
  try {
    for await (const outcome of pool) {
      if (outcome.status !== "fulfilled" || !outcome.value) continue;
      if (!options.changes || outcome.value.event)
        out.text(`${stringifyForTerminal(outcome.value.toRecord())}\n`);
      file?.note(outcome.value);
      await out.ready();
      yield outcome.value;
    }
  } finally {
    await file?.close();
  }
}

/** A state goes by its name, and two URLs get one name if they differ only in a secret. */
async function* withUniqueNames(targets: AsyncIterable<Target>): AsyncGenerator<Target> {
  const counts = new Map<string, number>();
  for await (const target of targets) {
    const count = (counts.get(target.name) ?? 0) + 1;
    counts.set(target.name, count);
    yield count === 1 ? target : { ...target, name: `${target.name} (${count})` };
  }
}

function openStateFile({ state }: HealthOptions, io: Io): StateFile | undefined {
  return state === undefined ? undefined : new StateFile(state, io);
}
