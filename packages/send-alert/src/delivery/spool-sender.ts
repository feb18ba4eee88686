import { formatDuration, type Io } from "@pipewright/cli-kit";
import { type Policy, rateLimit, retry, timeout } from "@pipewright/pool";
import { DeliveryError, type Destination, failureOf } from "../destinations/destination.ts";
import type { AlertOptions } from "../flags.ts";
import type { DestinationQueue } from "../spool/queue.ts";
import type { AlertStage, SpoolFile, StoredAlert } from "../spool/spool-folder.ts";

/** A longer Retry-After is left to the spool. */
const LONGEST_WAIT_MS = 60_000;
/** While the input lasts, a failed round is followed by another, after a rest that doubles. */
const SHORTEST_REST_MS = 1000;
const LONGEST_REST_MS = 45_000;
/** An alert that is too large is halved, until it has a smaller limit than this. */
const SMALLEST_SIZE_LIMIT = 600;
/** A round gives up on the alerts that were set back after so many of them have failed again. */
const MOST_REPEATED_FAILURES = 2;

const SETBACKS: Partial<Record<DeliveryError["kind"], AlertStage>> = {
  refused: "refused",
  "too large": "refused",
  deferred: "deferred",
};

/** The stage in which a failed alert goes on waiting. Undefined where the destination is what has failed. */
function setbackOf({ stage }: SpoolFile, failure: DeliveryError): AlertStage | undefined {
  return SETBACKS[failure.kind] ?? (failure.mayBeAboutAlert && stage !== "new" ? stage : undefined);
}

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
    readonly queue: DestinationQueue,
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
      this.isBehind = this.queue.files().length > 0;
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
      const file = queue.next(tried, failures > 0);
      if (!file || (file.stage !== "new" && failures >= MOST_REPEATED_FAILURES)) break;
      // After a signal, half the grace is for the backlog and half for the last try.
      const now = performance.now();
      if (now < this.notBefore || now > this.stoppedAt + this.options.grace / 2) return;
      tried.add(file.stem);
      const alert = queue.folder.load(file);
      const failure = alert && (await this.send(file, alert, this.retriesFor(file)));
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
      const stage =
        setbackOf(file, failure) ?? ((await this.isAtFault(file, alert, failure)) && "refused");
      if (!stage) return;
      queue.setBack(file, stage);
      if (file.stage !== "new") failures++;
    }
    this.isBehind = queue.files().some(({ stem, stage }) => tried.has(stem) || stage !== "new");
  }

  /** Whether the destination that has failed on this alert takes the newest one, which is then delivered. */
  private async isAtFault(
    file: SpoolFile,
    { time }: StoredAlert,
    { kind, mayBeAboutAlert, retryAfterMs }: DeliveryError,
  ): Promise<boolean> {
    // Through a short outage, the alerts keep their order.
    const mayPass = kind === "passing" && Date.now() - Date.parse(time) < LONGEST_WAIT_MS;
    if (!mayBeAboutAlert || mayPass || retryAfterMs || this.io.stop.aborted) return false;
    const newest = this.queue.newest();
    const alert = newest && newest.stem !== file.stem && this.queue.folder.load(newest);
    return Boolean(alert && !(await this.send(newest, alert, retry({ retries: 0 }))));
  }

  /** Takes it out of the spool, or else says why not. */
  private async send(
    file: SpoolFile,
    first: StoredAlert,
    retries: Policy,
  ): Promise<DeliveryError | undefined> {
    const { destination, queue, io } = this;
    let alert = first;
    let failure: DeliveryError | undefined;
    const tryOnce = async (): Promise<void> => {
      failure = await this.sendWhatFits(alert);
      if (!failure || failure.kind === "partly") return;
      if (failure.reached.length > 0) {
        alert = { ...alert, reached: [...alert.reached, ...failure.reached] };
        queue.folder.save(file, alert);
      }
      throw failure;
    };
    // A signal ends the wait between tries, and not a try.
    await this.pace
      .run(() => (io.stop.aborted ? tryOnce() : retries.run(tryOnce, io.stop)))
      .catch((error: unknown) => {
        if (error !== failure && error !== io.stop.reason) throw error;
      });
    if (failure && failure.kind !== "partly") return failure;
    if (failure) {
      this.hasLostRecipients = true;
      io.messages.errorWithOwnStatus(
        `${destination.name} refused ${this.mask(failure.message)}; the others got the mail`,
      );
    }
    if (alert.checks?.news.length) queue.dropOlderChanges(file, alert.checks.news);
    queue.folder.remove(file);
    this.counts.delivered++;
    return undefined;
  }

  private async sendWhatFits(alert: StoredAlert): Promise<DeliveryError | undefined> {
    for (let { sizeLimit } = this.destination; ; sizeLimit >>= 1) {
      const failure = await timeout(this.options.timeout)
        .run((signal) => this.destination.send(alert, sizeLimit, signal))
        .then(() => undefined, failureOf);
      if (failure && failure.kind !== "partly") this.counts.failed++;
      if (failure?.kind !== "too large" || sizeLimit < SMALLEST_SIZE_LIMIT) return failure;
    }
  }

  private retriesFor({ stem, stage }: SpoolFile): Policy {
    const isLastNew = (): boolean =>
      !this.queue.files().some((other) => other.stage === "new" && other.stem !== stem);
    return retry({
      retries: stage === "new" ? this.options.retries : 0,
      delayMs: this.options.retryDelay,
      jitter: 0,
      shouldRetry: (error) =>
        error instanceof DeliveryError &&
        (error.kind === "passing" || (error.kind === "deferred" && isLastNew())) &&
        (error.retryAfterMs ?? 0) <= LONGEST_WAIT_MS,
    });
  }
}
