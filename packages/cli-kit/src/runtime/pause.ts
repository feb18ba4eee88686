/** True after the delay, or false as soon as `stop` is aborted. Most runs never pause, so they load nothing for it. */
export function pause(delayMs: number, stop?: AbortSignal): Promise<boolean> {
  const { setTimeout } = process.getBuiltinModule("node:timers/promises");
  return setTimeout(Math.max(0, delayMs), true, { signal: stop }).catch(() => false);
}
