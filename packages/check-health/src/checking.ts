import { PassThrough } from "node:stream";
import { Exit, type Io, reject, serve, stringifyForTerminal } from "@pipewright/cli-kit";
import { mapPool, retry } from "@pipewright/worker-pool";
import { checkOf, type Target } from "./check.ts";
import type { HealthOptions } from "./flags.ts";
import { metricsOf } from "./metrics.ts";
import { probe } from "./probe.ts";
import { Standing } from "./standing.ts";

const MOST_WATCHED = 10_000;

/** Checks each target until it is up, or has failed often enough to be down. */
export async function checkOnce(
  targets: AsyncIterable<Target>,
  options: HealthOptions,
  io: Io,
): Promise<number> {
  if (io.sourceOf("listen") === "command line") reject("--listen needs --every");
  const { retryDelay } = options;
  const settle = async (target: Target): Promise<Standing | undefined> => {
    const standing = new Standing(checkOf(target, options));
    const tryOnce = async (): Promise<void> => {
      standing.take(await probe(standing.check));
      if (standing.isUp && standing.last?.error !== undefined) throw new Error();
    };
    // It rejects only when a stop leaves the answer open.
    return retry({ retries: Infinity, delayMs: retryDelay, maxDelayMs: retryDelay, jitter: 0 })
      .run(tryOnce, io.stop)
      .then(
        () => standing,
        () => undefined,
      );
  };
  let areAllUp = true;
  for await (const { isUp } of runChecks(targets, settle, options, io)) areAllUp &&= isUp;
  return areAllUp ? Exit.ok : Exit.no;
}

/** Checks each target at its own pace until the command is stopped. A check never overlaps itself. */
export async function keepChecking(
  targets: AsyncIterable<Target>,
  options: HealthOptions,
  io: Io,
): Promise<number> {
  const standings = new Map<string, Standing>();
  const due = new PassThrough({ objectMode: true });
  const gather = async (): Promise<void> => {
    for await (const target of targets) {
      if (standings.size === MOST_WATCHED)
        reject(`--every takes up to ${MOST_WATCHED} checks; split the list`);
      let { name } = target;
      for (let number = 2; standings.has(name); number++) name = `${target.name} (${number})`;
      const standing = new Standing(checkOf({ ...target, name }, options));
      standings.set(name, standing);
      due.write(standing);
    }
    if (standings.size === 0) due.end();
  };
  if (options.listen) await serve(options.listen, io, () => metricsOf([...standings.values()]));
  gather().catch((error: Error) => due.destroy(error));

  const check = async (standing: Standing): Promise<Standing> => {
    standing.take(await probe(standing.check));
    return standing;
  };
  for await (const standing of runChecks(due, check, options, io)) {
    const waitMs = standing.check.intervalMs - (standing.last?.durationMs ?? 0);
    setTimeout(() => due.write(standing), Math.max(0, waitMs));
  }
  return Exit.ok;
}

/** Prints each result as it comes, and passes it on. */
async function* runChecks<T>(
  items: AsyncIterable<T>,
  check: (item: T) => Promise<Standing | undefined>,
  options: HealthOptions,
  { out, stop }: Io,
): AsyncGenerator<Standing> {
  const pool = mapPool(items, check, { concurrency: options.jobs, order: "completion" });
  stop.addEventListener("abort", () => pool.drain());
  if (stop.aborted) return;
  for await (const outcome of pool) {
    if (outcome.status !== "fulfilled" || !outcome.value) continue;
    if (!options.changes || outcome.value.hasChanged)
      out.text(`${stringifyForTerminal(outcome.value.toRecord())}\n`);
    await out.ready();
    yield outcome.value;
  }
}
