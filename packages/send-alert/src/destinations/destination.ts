import { describeNetworkError, timedOutAfter } from "@pipewright/cli-kit";
import { TimeoutError } from "@pipewright/pool";
import type { Alert } from "../alert/alert.ts";

export interface Destination {
  /** The name of its flag, or "mail". */
  readonly kind: string;
  /** For messages. */
  readonly name: string;
  /** Tells it from others of its kind. Only a short hash of this is stored. */
  readonly identity: string;
  readonly isFromConfig: boolean;
  /** Taken out of all that is stored or said. */
  readonly secrets: readonly string[];
  /** The least time between two messages. */
  readonly spacingMs: number;
  /** The most that it takes, in a measure of its own. */
  readonly sizeLimit: number;
  /** Throws a DeliveryError, or an error of the network. */
  send(alert: Alert, sizeLimit: number, signal: AbortSignal): Promise<void>;
}

/**
 * - `passing` may work if it is tried again, and `lasting` needs a change of the config.
 * - `refused` and `too large` are about this alert, so the next may still get through.
 * - `deferred` is about some recipients, and `partly` is as much as will ever be delivered.
 */
type DeliveryErrorKind = "passing" | "lasting" | "refused" | "too large" | "deferred" | "partly";

export class DeliveryError extends Error {
  /** The mail addresses, or the incidents, that got it all the same. */
  reached: readonly string[] = [];
  /** The cause may be this alert's text, or else the destination. Only another alert can show which. */
  mayBeAboutAlert = false;

  constructor(
    readonly kind: DeliveryErrorKind,
    message: string,
    readonly retryAfterMs?: number,
  ) {
    super(message);
  }
}

export function failureOf(error: unknown): DeliveryError {
  if (error instanceof DeliveryError) return error;
  const problem =
    error instanceof TimeoutError ? timedOutAfter(error.timeoutMs) : describeNetworkError(error);
  return new DeliveryError("passing", problem);
}
