/** Node fires a longer timer at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Like setTimeout, for any delay. Returns the way to cancel it. */
export function after(delayMs: number, action: () => void): () => void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const wait = (leftMs: number): void => {
    const isLast = leftMs <= LONGEST_TIMER_MS;
    timer = isLast
      ? setTimeout(action, leftMs)
      : setTimeout(wait, LONGEST_TIMER_MS, leftMs - LONGEST_TIMER_MS);
  };
  if (delayMs !== Infinity) wait(delayMs);
  return () => clearTimeout(timer);
}

const watchers = new WeakMap<AbortSignal, Set<() => void>>();

/** Many tasks watch one signal, and Node warns of a leak from the eleventh listener on. */
export function onAbort(signal: AbortSignal | undefined, action: () => void): () => void {
  if (!signal) return () => {};
  const actions = watchers.get(signal) ?? new Set();
  if (!watchers.has(signal)) {
    watchers.set(signal, actions);
    const fire = (): void => {
      for (const each of actions) each();
    };
    signal.addEventListener("abort", fire, { once: true });
  }
  actions.add(action);
  return () => void actions.delete(action);
}

/** Waits for what `start` begins, or rejects on abort. Either way it calls what `start` returned. */
export async function waitFor(
  start: (done: () => void) => () => void,
  signal: AbortSignal | undefined,
): Promise<void> {
  signal?.throwIfAborted();
  const cleanUps: (() => void)[] = [];
  try {
    await new Promise<void>((resolve) =>
      cleanUps.push(
        start(resolve),
        onAbort(signal, () => resolve()),
      ),
    );
  } finally {
    for (const cleanUp of cleanUps) cleanUp();
  }
  signal?.throwIfAborted();
}

export function sleep(delayMs: number, signal?: AbortSignal): Promise<void> {
  return waitFor((done) => after(delayMs, done), signal);
}

/** Wakes all who wait for some state to change. They look again, and may wait again. */
export class Changes {
  private readonly waiting = new Set<() => void>();

  next(signal?: AbortSignal): Promise<void> {
    if (!signal) return new Promise((resolve) => this.waiting.add(resolve));
    return waitFor((done) => {
      this.waiting.add(done);
      return () => void this.waiting.delete(done);
    }, signal);
  }

  announce(): void {
    if (this.waiting.size === 0) return;
    for (const wake of this.waiting) wake();
    this.waiting.clear();
  }
}
