import { describeNetworkError, formatDuration, type Io } from "@pipewright/cli-kit";
import { type Policy, rateLimit, retry, TimeoutError, timeout } from "@pipewright/worker-pool";
import type { Alert } from "./alert.ts";
import { type Destination, Failure } from "./destinations/destination.ts";
import type { AlertOptions } from "./flags.ts";
import type { AlertSpool } from "./spool.ts";

/** A longer Retry-After is left to the spool. */
const LONGEST_WAIT_MS = 60_000;
/** While the input lasts, a failed round is followed by another, after a rest that doubles. */
const SHORTEST_REST_MS = 1000;
const LONGEST_REST_MS = 300_000;

/** Takes the alerts of one destination out of the spool and delivers them, oldest first. */
export class Courier {
  readonly counts = { delivered: 0, failed: 0 };
  /** Some alert has yet to be delivered. */
  isBehind = false;
  /** Rounds in a row that have left one behind. */
  failedRounds = 0;
  hasLostRecipients = false;
  private readonly pace: Policy;
  private readonly retries: Policy;
  private running: Promise<void> | undefined;
  private isWanted = false;
  private timer: NodeJS.Timeout | undefined;
  private notBefore = 0;
  private stoppedAt = Infinity;

  constructor(
    readonly destination: Destination,
    readonly spool: AlertSpool,
    private readonly redact: (text: string) => string,
    private readonly options: AlertOptions,
    private readonly io: Io,
  ) {
    this.pace = rateLimit({ limit: 1, perMs: destination.spacingMs });
    this.retries = retry({
      retries: options.retries,
      delayMs: options.retryDelay,
      jitter: 0,
      shouldRetry: (error) =>
        error instanceof Failure &&
        error.nature === "passing" &&
        (error.retryAfterMs ?? 0) <= LONGEST_WAIT_MS,
    });
    io.stop.addEventListener("abort", () => {
      this.stoppedAt = performance.now();
    });
  }

  /** Resolves when all that is in the spool by now has had its turn. */
  deliver(): Promise<void> {
    this.isWanted = true;
    this.running ??= this.runRounds().finally(() => {
      this.running = undefined;
    });
    return this.running;
  }

  private async runRounds(): Promise<void> {
    clearTimeout(this.timer);
    do {
      this.isWanted = false;
      this.isBehind = this.spool.names().length > 0;
      if (this.isBehind) await this.spool.holding(this.io.stop, () => this.round());
    } while (this.isWanted);
    this.failedRounds = this.isBehind ? this.failedRounds + 1 : 0;
    if (!this.isBehind) return;
    const restMs = Math.max(SHORTEST_REST_MS, this.options.window) * 2 ** (this.failedRounds - 1);
    this.timer = setTimeout(() => void this.deliver(), Math.min(LONGEST_REST_MS, restMs));
  }

  private async round(): Promise<void> {
    const { spool } = this;
    const passedOver = new Set<string>();
    for (;;) {
      spool.keepInBounds();
      const name = spool.names().find((each) => !passedOver.has(each));
      if (name === undefined) break;
      // After a signal, half the grace is for the backlog and half for the last try.
      const now = performance.now();
      if (now < this.notBefore || now > this.stoppedAt + this.options.grace / 2) return;
      const alert = spool.load(name);
      const failure = alert && (await this.pace.run(() => this.send(name, alert)));
      if (!failure) continue;
      const wait = failure.retryAfterMs
        ? `, and it asks for a wait of ${formatDuration(Math.ceil(failure.retryAfterMs))}`
        : "";
      this.io.messages.errorWithOwnStatus(
        `cannot deliver to ${this.destination.name}: ${this.redact(failure.message)}${wait}`,
      );
      this.notBefore = performance.now() + (failure.retryAfterMs ?? 0);
      if (failure.nature !== "own") return;
      passedOver.add(name);
    }
    this.isBehind = passedOver.size > 0;
  }

  /** Takes it out of the spool, or else says why not. */
  private async send(name: string, first: Alert): Promise<Failure | undefined> {
    const { destination, spool, options, io } = this;
    let alert = first;
    let failure: Failure | undefined;
    const tryOnce = async (): Promise<void> => {
      failure = await timeout(options.timeout)
        .run((signal) => destination.send(alert, signal))
        .then(() => undefined, asFailure);
      if (!failure || failure.nature === "partly") return;
      this.counts.failed++;
      if (failure.reached.length > 0) {
        alert = { ...alert, reached: [...alert.reached, ...failure.reached] };
        spool.save(name, alert);
      }
      throw failure;
    };
    // A signal ends the wait between tries, and not a try.
    await (io.stop.aborted ? tryOnce() : this.retries.run(tryOnce, io.stop)).catch(
      (error: unknown) => {
        if (error !== failure && error !== io.stop.reason) throw error;
      },
    );
    if (failure && failure.nature !== "partly") return failure;
    if (failure) {
      this.hasLostRecipients = true;
      io.messages.errorWithOwnStatus(
        `${destination.name} refused ${this.redact(failure.message)}; the others got the mail`,
      );
    }
    spool.remove(name);
    this.counts.delivered++;
    return undefined;
  }
}

function asFailure(error: unknown): Failure {
  if (error instanceof Failure) return error;
  const problem =
    error instanceof TimeoutError
      ? `timed out after ${formatDuration(error.timeoutMs)}`
      : describeNetworkError(error);
  return new Failure("passing", problem);
}
