import fc from "fast-check";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import {
  CircuitOpenError,
  circuitBreaker,
  combinePolicies,
  rateLimit,
  retry,
  TimeoutError,
  timeout,
} from "../src/index.ts";

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const fail = () => Promise.reject(new Error("no"));

async function settle(promise) {
  const start = performance.now();
  const settled = promise
    .catch((error) => error)
    .then((result) => ({ result, ms: performance.now() - start }));
  await vi.runAllTimersAsync();
  return settled;
}

test("a time-out aborts the task, and rejects at once or when the task has ended", async () => {
  let signal = null;
  const slow = (own) => {
    signal = own;
    return sleep(50);
  };
  expect(await settle(timeout(10).run(slow))).toEqual({ result: expect.any(TimeoutError), ms: 10 });
  expect(signal.reason).toBeInstanceOf(TimeoutError);
  expect(await settle(timeout(10, { waitForTask: true }).run(slow))).toEqual({
    result: expect.any(TimeoutError),
    ms: 50,
  });
  expect(await timeout(2 ** 40).run(() => 7)).toBe(7);
  expect(vi.getTimerCount()).toBe(0);
});

test("retry delays double up to the cap, less the jitter", async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.nat(8),
      fc.nat(100),
      fc.nat(900),
      fc.constantFrom(0, 0.5, 1),
      async (retries, delayMs, maxDelayMs, jitter) => {
        const delays = [];
        const task = vi.fn(fail);
        const policy = retry({
          retries,
          delayMs,
          maxDelayMs,
          jitter,
          onRetry: (_error, _tries, ms) => delays.push(ms),
        });
        expect((await settle(policy.run(task))).result.message).toBe("no");
        expect([task.mock.calls.length, policy.stats()]).toEqual([
          retries + 1,
          { retries, waiting: 0 },
        ]);
        for (const [index, ms] of delays.entries()) {
          const full = Math.min(maxDelayMs, delayMs * 2 ** index);
          expect(ms <= full && ms >= full * (1 - jitter)).toBe(true);
        }
      },
    ),
  );
});

test("an error can name its delay, or not be worth another try", async () => {
  const busy = vi.fn().mockRejectedValueOnce({ retryAfterMs: 90_000 }).mockResolvedValue("done");
  expect(await settle(retry({ retries: 3 }).run(busy))).toEqual({ result: "done", ms: 90_000 });
  expect((await settle(retry({ retries: 3, shouldRetry: () => false }).run(fail))).ms).toBe(0);
});

test("a rate limit keeps the order, and no window holds too many starts", async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.nat(300), { maxLength: 25 }),
      fc.integer({ min: 1, max: 50 }),
      async (arrivals, limit) => {
        const policy = rateLimit({ limit });
        const starts = [];
        const sorted = arrivals.toSorted((a, b) => a - b);
        await settle(
          Promise.all(
            sorted.map((ms, index) =>
              sleep(ms).then(() => policy.run(() => starts.push([index, performance.now()]))),
            ),
          ),
        );
        expect(starts.map(([index]) => index)).toEqual([...sorted.keys()]);
        for (const [i, from] of starts)
          for (const [j, to] of starts.slice(i + 1))
            expect(to - from + 2).toBeGreaterThanOrEqual(((j - i) * 1000) / limit);
      },
    ),
  );
});

test("a breaker opens, lets one trial through after its rest, and closes", async () => {
  const policy = circuitBreaker({ failures: 2, cooldownMs: 100 });
  for (const task of [fail, () => 1, fail]) await settle(policy.run(task));
  expect(policy.stats()).toEqual({ state: "closed", failuresInARow: 1 });
  await settle(policy.run(fail));
  await expect(policy.run(() => 1)).rejects.toMatchObject({
    name: "CircuitOpenError",
    retryAfterMs: 100,
  });
  await vi.advanceTimersByTimeAsync(100);
  await settle(policy.run(fail));
  expect(policy.stats().state).toBe("open");
  await vi.advanceTimersByTimeAsync(100);
  const trial = policy.run(() => sleep(5));
  await expect(policy.run(() => 1)).rejects.toBeInstanceOf(CircuitOpenError);
  await settle(trial);
  expect(policy.stats()).toEqual({ state: "closed", failuresInARow: 0 });
});

test("a waiting breaker holds tasks back until a trial succeeds", async () => {
  const policy = circuitBreaker({ failures: 1, cooldownMs: 100, wait: true });
  await settle(policy.run(fail));
  const [start, starts] = [performance.now(), []];
  const task = () =>
    sleep(10).then(starts.push(performance.now() - start) === 1 ? fail : undefined);
  await settle(Promise.allSettled([1, 2, 3, 4].map(() => policy.run(task))));
  expect(starts).toEqual([100, 210, 220, 220]);
});

test("after an abort at any moment, every task has settled and no timer is left", async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.boolean(), { maxLength: 8 }),
      fc.nat(400),
      async (outcomes, abortAtMs) => {
        const policy = combinePolicies(
          retry({ retries: 2, delayMs: 30, jitter: 0 }),
          circuitBreaker({ failures: 2, cooldownMs: 70, wait: true }),
          rateLimit({ limit: 20 }),
          timeout(25),
        );
        const stop = new AbortController();
        const all = Promise.allSettled(
          outcomes.map((hangs) =>
            policy.run(() => (hangs ? new Promise(() => {}) : 1), stop.signal),
          ),
        );
        await vi.advanceTimersByTimeAsync(abortAtMs);
        stop.abort();
        expect(await all).toHaveLength(outcomes.length);
        expect(vi.getTimerCount()).toBe(0);
      },
    ),
  );
});
