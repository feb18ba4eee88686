import { setMaxListeners } from "node:events";
import { counted, Exit, type Io, serve } from "@pipewright/cli-kit";
import { newAlert } from "./alert/alert.ts";
import { compose, plainText } from "./alert/message.ts";
import { callHeartbeat } from "./delivery/heartbeat.ts";
import { metricsOf } from "./delivery/metrics.ts";
import { SpoolSender } from "./delivery/spool-sender.ts";
import type { Destination } from "./destinations/destination.ts";
import { secretsOf } from "./destinations/http.ts";
import type { AlertOptions } from "./flags.ts";
import { afterStop, gatherWindows } from "./gathering/windows.ts";
import { NO_KIND, SpoolAddresses } from "./spool/address.ts";
import { closeAbandoned, readdress } from "./spool/adoption.ts";
import { Cooldown } from "./spool/cooldown.ts";
import { DestinationQueue } from "./spool/queue.ts";
import { type SpoolFile, SpoolFolder } from "./spool/spool-folder.ts";
import { maskerOf, subjectOf, WindowSpooler } from "./spool/window-spooler.ts";

/** Input that ends sooner than this shares one round with the backlog. */
const BACKLOG_AFTER_MS = 1000;
/** On a live stream, the spool is looked at and the heartbeat is called this often. */
const ROUND_EVERY_MS = 60_000;

export async function previewAlerts(options: AlertOptions, io: Io): Promise<number> {
  await gatherWindows(options, { ...io, stop: afterStop(io, options) }, 0, {
    close({ total, entries }) {
      const items = entries.map(({ item }) => item);
      io.out.text(plainText(compose(newAlert(subjectOf(options), total, items))));
    },
  });
  return Exit.ok;
}

/** One run: from the input into the spool, and from there to the destinations. */
export class AlertRun {
  /** How many records have been read. */
  records = 0;
  private readonly folder: SpoolFolder;
  private readonly addresses: SpoolAddresses;
  private readonly cooldown: Cooldown;
  private readonly spooler: WindowSpooler;
  private readonly queues: DestinationQueue[];
  private readonly senders: SpoolSender[];
  private foreign: SpoolFile[] = [];
  private timer: NodeJS.Timeout | undefined;
  private isReading = false;
  private beatAt = -Infinity;

  constructor(
    destinations: readonly Destination[],
    private readonly options: AlertOptions,
    private readonly io: Io,
    { sends, named = [] }: { sends: boolean; named?: readonly Destination[] },
  ) {
    // Each destination listens for the stop, and Node warns of a leak from ten on.
    setMaxListeners(0, io.stop);
    const { heartbeat } = options;
    const secrets = [...destinations, ...named].flatMap((each) => each.secrets);
    const mask = maskerOf([
      ...secrets,
      ...(heartbeat ? secretsOf({ url: heartbeat, headers: [] }) : []),
    ]);
    this.folder = new SpoolFolder(options.spool, io);
    this.addresses = new SpoolAddresses(destinations, options, io);
    this.cooldown = new Cooldown(this.folder, io.messages);
    this.spooler = new WindowSpooler(this.folder, this.addresses.all, this.cooldown, options, mask);
    this.queues = this.addresses.all.map(
      (address) => new DestinationQueue(this.folder, address, io.messages),
    );
    this.senders = this.queues.flatMap((queue, index) => {
      const destination = destinations[index];
      return destination && sends ? new SpoolSender(destination, queue, mask, options, io) : [];
    });
  }

  async serve(): Promise<void> {
    const { options, io, senders } = this;
    const isWell = (): boolean => senders.every(({ failedRounds }) => failedRounds === 0);
    if (options.listen)
      await serve(options.listen, io, () => metricsOf(senders, this.records), isWell);
  }

  /** Until the input ends or `stop` is aborted. Meanwhile, each window is delivered as it closes. */
  async read(stop: AbortSignal, onInput?: () => void): Promise<void> {
    const { spooler, senders } = this;
    const spacingMs = Math.max(0, ...senders.map(({ destination }) => destination.spacingMs));
    this.isReading = true;
    this.plan(BACKLOG_AFTER_MS);
    await gatherWindows(this.options, { ...this.io, stop }, spacingMs, {
      onInput,
      keep: (digest) => spooler.keep(digest),
      close: async (digest) => {
        this.records += digest.total;
        await spooler.close(digest);
        this.plan(0);
      },
    });
    this.isReading = false;
    clearTimeout(this.timer);
  }

  /** Delivers what is left, says what stays, and gives the exit status. */
  async finish(): Promise<number> {
    await this.deliver();
    const { folder, foreign, io } = this;
    for (const kind of new Set(foreign.map((file) => file.kind))) {
      const alerts = counted(foreign.filter((file) => file.kind === kind).length, "alert");
      if (this.senders.some(({ destination }) => kind === NO_KIND || destination.kind === kind))
        io.messages.warn(
          `${folder.path} also has ${alerts} for another ${kind === NO_KIND ? "config file" : `${kind} address`}; if that was wrong, send them here with --spool ${folder.path}`,
        );
    }
    for (const [index, queue] of this.queues.entries()) this.account(queue, this.senders[index]);
    await this.sendHeartbeat();
    const isDone = this.senders.every(
      ({ isBehind, hasLostRecipients }) => !isBehind && !hasLostRecipients,
    );
    // Also where some recipients were refused: the same input again would only repeat it to the others.
    return isDone || this.options.allowSpooled ? Exit.ok : Exit.no;
  }

  private plan(delayMs: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(async () => {
      // A slow destination must not put off the others' next round.
      await this.collect();
      const dueMs = Math.max(100, this.cooldown.dueAt - Date.now());
      if (this.isReading) this.plan(Math.min(ROUND_EVERY_MS, dueMs));
      await Promise.all(this.senders.map((sender) => sender.deliver()));
      if (this.isReading && performance.now() - Math.max(0, this.beatAt) >= ROUND_EVERY_MS)
        await this.sendHeartbeat();
    }, delayMs);
  }

  private async collect(): Promise<void> {
    await closeAbandoned(this.folder);
    await this.cooldown.release();
    this.foreign = await readdress(this.folder, this.addresses);
  }

  private async deliver(): Promise<void> {
    await this.collect();
    if (this.senders.length === 0) for (const queue of this.queues) queue.keepInBounds();
    await Promise.all(this.senders.map((sender) => sender.deliver()));
  }

  private async sendHeartbeat(): Promise<void> {
    const { options, io, senders } = this;
    const hasFailed = io.messages.failed && !this.isReading;
    if (!options.heartbeat || hasFailed || senders.some(({ isBehind }) => isBehind)) return;
    this.beatAt = performance.now();
    await callHeartbeat(options.heartbeat, options, io);
  }

  private account(queue: DestinationQueue, sender: SpoolSender | undefined): void {
    const { folder } = this;
    const { messages } = this.io;
    const files = queue.files();
    const lost = files.filter((file) => folder.isUnsaved(file)).length;
    const whom = sender ? ` for ${sender.destination.name}` : "";
    if (lost > 0) messages.error(`lost ${counted(lost, "alert")}${whom}: ${folder.problem}`);
    else if (files.length > 0 && (sender?.isBehind ?? true))
      messages.warn(
        `kept ${counted(files.length, "alert")}${whom} in ${folder.path}, for the next ${sender ? "" : "good "}run`,
      );
  }
}
