import { checkAmount, checkCount } from "./checks.ts";
import { neverAborted, type Policy, type Task } from "./policy.ts";
import { Changes, sleep } from "./waiting.ts";

export class CircuitOpenError extends Error {
  override readonly name = "CircuitOpenError";

  /** `retry` reads `retryAfterMs`. It is undefined while a trial is under way. */
  constructor(readonly retryAfterMs: number | undefined) {
    super("the circuit is open after too many failures in a row");
  }
}

export interface BreakerOptions {
  /** So many failures in a row open the circuit. */
  readonly failures: number;
  /** After this long, one task is let through as a trial. 30,000 by default. */
  readonly cooldownMs?: number | undefined;
  /** Make tasks wait while it is open, where they would be rejected with a CircuitOpenError. */
  readonly wait?: boolean | undefined;
  readonly onChange?: ((state: BreakerStats["state"]) => void) | undefined;
}

export interface BreakerStats {
  readonly state: "closed" | "open" | "half-open";
  readonly failuresInARow: number;
}

/** Gives something that keeps failing a rest. A task that is aborted counts neither way. */
export function circuitBreaker(options: BreakerOptions): Policy<BreakerStats> {
  const { failures, cooldownMs = 30_000, wait, onChange } = options;
  checkCount("failures", failures, 1);
  checkAmount("cooldownMs", cooldownMs);
  const changes = new Changes();
  let state: BreakerStats["state"] = "closed";
  let [failuresInARow, trialAt, era] = [0, 0, 0];

  const enter = (next: typeof state, restMs = 0): void => {
    [state, trialAt] = [next, performance.now() + restMs];
    era++;
    changes.announce();
    onChange?.(next);
  };

  async function run<T>(task: Task<T>, signal = neverAborted()): Promise<T> {
    signal.throwIfAborted();
    while (state !== "closed") {
      const leftMs = state === "open" ? trialAt - performance.now() : undefined;
      if (leftMs !== undefined && leftMs <= 0) {
        enter("half-open");
        break;
      }
      if (!wait) throw new CircuitOpenError(leftMs);
      await (leftMs === undefined ? changes.next(signal) : sleep(Math.ceil(leftMs), signal));
    }

    // A task that started before the last change says nothing about the present.
    const startedIn = era;
    let value: T;
    try {
      value = await task(signal);
    } catch (error) {
      if (startedIn === era && !signal.aborted && ++failuresInARow >= failures)
        enter("open", cooldownMs);
      else if (startedIn === era && state === "half-open") enter("open");
      throw error;
    }
    if (startedIn === era) failuresInARow = 0;
    if (startedIn === era && state === "half-open") enter("closed");
    return value;
  }
  return { run, stats: () => ({ state, failuresInARow }) };
}
