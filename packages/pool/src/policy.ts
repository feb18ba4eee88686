/** Work that should end early when its signal is aborted. */
export type Task<T> = (signal: AbortSignal) => T | PromiseLike<T>;

/** A way to run tasks. One policy can serve any number of them, at once too. */
export interface Policy<Stats = unknown> {
  /** `signal` ends any waiting that the policy does, and is passed on to the task. */
  run<T>(task: Task<T>, signal?: AbortSignal): Promise<T>;
  stats(): Stats;
}

export function neverAborted(): AbortSignal {
  return new AbortController().signal;
}

/** Runs each policy inside the one before it. Its stats are theirs, in order. */
export function combinePolicies(...policies: readonly Policy[]): Policy<unknown[]> {
  const runFrom = async <T>(index: number, task: Task<T>, signal: AbortSignal): Promise<T> => {
    signal.throwIfAborted();
    const policy = policies[index];
    return policy ? policy.run((inner) => runFrom(index + 1, task, inner), signal) : task(signal);
  };
  return {
    run: (task, signal = neverAborted()) => runFrom(0, task, signal),
    stats: () => policies.map((policy) => policy.stats()),
  };
}
