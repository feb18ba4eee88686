import type { Io } from "@pipewright/cli-kit";
import { retry, timeout } from "@pipewright/pool";
import { failureOf } from "../destinations/destination.ts";
import { isAccepted, request } from "../destinations/http.ts";
import type { AlertOptions } from "../flags.ts";

/** A failure is only a warning: the service that expects the call is what notices. */
export async function callHeartbeat(url: URL, options: AlertOptions, io: Io): Promise<void> {
  const call = async (signal: AbortSignal): Promise<void> => {
    const answer = await request({ url, headers: [], proxy: options.proxy }, undefined, signal);
    if (!isAccepted(answer)) throw new Error(`HTTP ${answer.status}`);
  };
  await retry({ retries: Math.min(1, options.retries), delayMs: options.retryDelay })
    .run(() => timeout(options.timeout).run(call), io.stop)
    .catch((error: unknown) => {
      if (!io.stop.aborted)
        io.messages.warn(`cannot call the heartbeat at ${url.host}: ${failureOf(error).message}`);
    });
}
