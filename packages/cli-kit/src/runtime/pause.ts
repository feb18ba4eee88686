/** True after the delay, or false as soon as `stop` is aborted. */
export async function pause(delayMs: number, stop?: AbortSignal): Promise<boolean> {
  const { setTimeout } = await import("node:timers/promises");
  return setTimeout(Math.max(0, delayMs), true, { signal: stop }).catch(() => false);
}
