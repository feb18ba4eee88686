import { isIP } from "node:net";
import { format } from "node:util";
import { describeError, type Io, type Messages, reject } from "@pipewright/cli-kit";
import { timeout } from "@pipewright/pool";
import type { Queue, RedisOptions } from "bullmq";
import type { QueueAddress } from "../options/queue-address.ts";

/** What is stored for each item. */
export interface QueuedItem {
  readonly version: number;
  readonly item: string;
}

export const QUEUE_VERSION = 1;
const KEY_PREFIX = "pipewright";
const CONNECT_MS = 5000;
const RECONNECT_MS = 1000;

/** BullMQ and ioredis have no logger. They warn on the console, for each connection anew. */
export function passOnWarnings(messages: Messages): void {
  console.warn = (...parts: unknown[]): void => {
    const text = format(...parts)
      .replace(/^(?:IMPORTANT!|\[[A-Z]+\]) */, "")
      .replace(/\s+/g, " ");
    messages.warnOnce(text, `Redis: ${text}`);
  };
}

/** A queue, and how to reach its Redis. It says once when Redis goes, and once when it is back. */
export class QueueConnection {
  private hasConnected = false;
  private isDown = false;
  private lastError: Error | undefined;

  constructor(
    private readonly address: QueueAddress,
    private readonly io: Io,
  ) {}

  get isHealthy(): boolean {
    return !this.isDown;
  }

  get settings(): { connection: RedisOptions; prefix: string } {
    const { usesTls, ...address } = this.address;
    const connection = {
      ...address,
      tls: usesTls ? { servername: isIP(address.host) ? undefined : address.host } : undefined,
      // Commands wait out an outage, however long.
      maxRetriesPerRequest: null,
      retryStrategy: () => (this.hasConnected ? RECONNECT_MS : null),
    };
    return { connection, prefix: KEY_PREFIX };
  }

  async open(name: string): Promise<Queue<QueuedItem>> {
    if (name.includes(":")) reject(`--queue-name "${name}" has a colon; use another name`);
    const queue = new (await import("bullmq")).Queue<QueuedItem>(name, this.settings);
    queue.on("error", (error) => this.noteError(error));
    try {
      await timeout(CONNECT_MS).run(() => queue.getWaitingCount(), this.io.stop);
      // ioredis goes on in database 0 when the one that was asked for is refused.
      if (this.lastError) throw this.lastError;
    } catch (error) {
      reject(`cannot use Redis at ${this.place}: ${describeError(this.lastError ?? error)}`);
    }
    this.hasConnected = true;
    return queue;
  }

  noteError(error: Error): void {
    this.lastError ??= error;
    if (!this.hasConnected || this.isDown) return;
    this.isDown = true;
    this.io.messages.warn(`Redis at ${this.place}: ${describeError(error)}; trying again`);
  }

  noteAnswer(): void {
    if (this.isDown) this.io.messages.info(`Redis at ${this.place} answers again`);
    this.isDown = false;
  }

  private get place(): string {
    return `${this.address.host}:${this.address.port}`;
  }
}
