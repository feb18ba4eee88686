import type { Alert } from "../alert.ts";

export interface Destination {
  readonly kind: "slack" | "webhook" | "mail";
  /** For messages. */
  readonly name: string;
  /** Tells it from others of its kind. Only a short hash of this is stored. */
  readonly identity: string;
  /** Taken out of all that is stored or said. */
  readonly secrets: readonly string[];
  /** The least time between two messages. */
  readonly spacingMs: number;
  /** Throws a Failure, or an error of the network. */
  send(alert: Alert, signal: AbortSignal): Promise<void>;
}

/**
 * `passing` may work if it is tried again. `lasting` needs a change of the config. `own` is about this
 * alert, so that the next may still get through. `partly` is as much as will ever be delivered.
 */
type Nature = "passing" | "lasting" | "own" | "partly";

export class Failure extends Error {
  constructor(
    readonly nature: Nature,
    message: string,
    readonly retryAfterMs?: number,
    /** The mail addresses that got it all the same. */
    readonly reached: readonly string[] = [],
  ) {
    super(message);
  }
}
