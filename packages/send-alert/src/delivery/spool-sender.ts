import { formatDuration, type Io } from "@pipewright/cli-kit";
import { type Policy, rateLimit, retry, timeout } from "@pipewright/pool";
import { type Destination, Failure, failureOf } from "../destinations/destination.ts";
import type { AlertOptions } from "../flags.ts";
import type { Queue } from "../spool/queue.ts";
import type { Slot, Stage, StoredAlert } from "../spool/spool-folder.ts";

/** A longer Retry-After is left to the spool. */
const LONGEST_WAIT_MS = 60_000;
/** While the input lasts, a failed round is followed by another, after a rest that doubles. */
const SHORTEST_REST_MS = 1000;
const LONGEST_REST_MS = 45_000;
/** An alert that is too large is halved, until it has less room than this. */
const SMALLEST_ROOM = 600;
/** A round gives up on the alerts that were set back after so many of them have failed again. */
const MOST_REPEATED_FAILURES = 2;

const SETBACKS: Partial<Record<Failure["nature"], Stage>> = {
  refused: "refused",
  "too large": "refused",
  deferred: "deferred",
};

/** Takes the alerts of one destination out of the spool and delivers them, oldest first. */
export class SpoolSender {
  readonly counts = { delivered: 0, failed: 0 };
  /** Some alert has yet to be delivered. */
  isBehind = false;
  /** Rounds in a row that have left one behind. */
  failedRounds = 0;
  hasLostRecipients = false;
  private readonly pace: Policy;
  private running: Promise<void> | undefined;
  private isWanted = false;
  private timer: NodeJS.Timeout | undefined;
  private notBefore = 0;
  private stoppedAt = Infinity;

  constructor(
    readonly destination: Destination,
    readonly queue: Queue,
    private readonly mask: (text: string) => string,
    private readonly options: AlertOptions,
    private readonly io: Io,
  ) {
    this.pace = rateLimit({ limit: 1, perMs: destination.spacingMs });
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
      this.isBehind = this.queue.slots().length > 0;
      if (this.isBehind) await this.queue.holding(this.io.stop, () => this.round());
    } while (this.isWanted);
    this.failedRounds = this.isBehind ? this.failedRounds + 1 : 0;
    if (!this.isBehind) return;
    const restMs = Math.max(SHORTEST_REST_MS, this.options.window) * 2 ** (this.failedRounds - 1);
    this.timer = setTimeout(() => void this.deliver(), Math.min(LONGEST_REST_MS, restMs));
  }

  private async round(): Promise<void> {
    const { queue, destination, io } = this;
    const tried = new Set<string>();
    for (let failures = 0; ; ) {
      queue.keepInBounds();
      // The list is made anew each time, so that a new alert never waits behind those that were set back.
      const slot = queue.next(tried, failures > 0);
      if (!slot || (slot.stage !== "new" && failures >= MOST_REPEATED_FAILURES)) break;
      // After a signal, half the grace is for the backlog and half for the last try.
      const now = performance.now();
      if (now < this.notBefore || now > this.stoppedAt + this.options.grace / 2) return;
      tried.add(slot.stem);
      const alert = queue.folder.load(slot);
      const failure = alert && (await this.pace.run(() => this.send(slot, alert)));
      if (!failure) continue;
      const { retryAfterMs = 0 } = failure;
      const wait = retryAfterMs
        ? `, and it asks for a wait of ${formatDuration(Math.ceil(retryAfterMs))}`
        : "";
      // As an error it would come back as an alert, through the journal.
      io.messages.warn(
        `cannot deliver to ${destination.name}: ${this.mask(failure.message)}${wait}`,
      );
      this.notBefore = performance.now() + retryAfterMs;
      if (!SETBACKS[failure.nature]) return;
      if (slot.stage !== "new") failures++;
    }
    this.isBehind = queue.slots().some(({ stem, stage }) => tried.has(stem) || stage !== "new");
  }

  /** Takes it out of the spool, or else says why not. */
  private async send(slot: Slot, first: StoredAlert): Promise<Failure | undefined> {
    const { destination, queue, io } = this;
    let alert = first;
    let failure: Failure | undefined;
    const tryOnce = async (): Promise<void> => {
      failure = await this.sendWhatFits(alert);
      if (!failure || failure.nature === "partly") return;
      if (failure.reached.length > 0) {
        alert = { ...alert, reached: [...alert.reached, ...failure.reached] };
        queue.folder.save(slot, alert);
      }
      throw failure;
    };
    // A signal ends the wait between tries, and not a try.
    await (io.stop.aborted ? tryOnce() : this.retriesFor(slot).run(tryOnce, io.stop)).catch(
      (error: unknown) => {
        if (error !== failure && error !== io.stop.reason) throw error;
      },
    );
    const stage = failure && SETBACKS[failure.nature];
    if (stage) queue.setBack(slot, alert, stage);
    if (failure && failure.nature !== "partly") return failure;
    if (failure) {
      this.hasLostRecipients = true;
      io.messages.errorWithOwnStatus(
        `${destination.name} refused ${this.mask(failure.message)}; the others got the mail`,
      );
    }
    if (alert.checks?.news.length) queue.dropOlderNews(slot, alert.checks.news);
    queue.folder.remove(slot);
    this.counts.delivered++;
    return undefined;
  }

  private async sendWhatFits(alert: StoredAlert): Promise<Failure | undefined> {
    for (let { room } = this.destination; ; room >>= 1) {
      const failure = await timeout(this.options.timeout)
        .run((signal) => this.destination.send(alert, room, signal))
        .then(() => undefined, failureOf);
      if (failure && failure.nature !== "partly") this.counts.failed++;
      if (failure?.nature !== "too large" || room < SMALLEST_ROOM) return failure;
    }
  }

  private retriesFor({ stem, stage }: Slot): Policy {
    const isLastNew = (): boolean =>
      !this.queue.slots().some((other) => other.stage === "new" && other.stem !== stem);
    return retry({
      retries: stage === "new" ? this.options.retries : 0,
      delayMs: this.options.retryDelay,
      jitter: 0,
      shouldRetry: (error) =>
        error instanceof Failure &&
        (error.nature === "passing" || (error.nature === "deferred" && isLastNew())) &&
        (error.retryAfterMs ?? 0) <= LONGEST_WAIT_MS,
    });
  }
}
