import fc from "fast-check";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { scratch } from "../../../test/support/tools.ts";
import { mapPool, runPool } from "../src/index.ts";

// Vitest fails the run on any rejection that goes unhandled.
beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

async function collect(pool, pauseMs = 0) {
  const outcomes = [];
  const ending = (async () => {
    for await (const outcome of pool) {
      outcomes.push(outcome);
      if (pauseMs) await sleep(pauseMs);
    }
  })().catch((error) => error);
  await vi.runAllTimersAsync();
  return { outcomes, error: await ending };
}

const tasks = fc.array(
  fc.record({ ms: fc.nat(50), fails: fc.constantFrom(false, false, false, true) }),
  { maxLength: 30 },
);
const settings = fc.record({
  concurrency: fc.integer({ min: 1, max: 5 }),
  readAhead: fc.nat(3),
  backlog: fc.integer({ min: 1, max: 6 }),
  order: fc.constantFrom("input", "completion"),
  onFailure: fc.constantFrom("stop", "collect"),
});
const ending = fc.record({
  how: fc.constantFrom("none", "drain", "abort"),
  atMs: fc.nat(200),
  deadlineMs: fc.nat(40),
});

test("the limits hold, and every item that is read gets one outcome", async () => {
  await fc.assert(
    fc.asyncProperty(
      tasks,
      settings,
      ending,
      fc.nat(9),
      async (items, options, { how, atMs, deadlineMs }, pauseMs) => {
        const controller = new AbortController();
        const started = [];
        let [read, running, mostRunning, mostAhead, isStopped, lateStarts] = [0, 0, 0, 0, false, 0];
        function* input() {
          for (const item of items) {
            const { fulfilled, rejected } = pool.stats();
            mostAhead = Math.max(mostAhead, ++read - fulfilled - rejected);
            yield item;
          }
        }
        const task = async ({ ms, fails }, { index }) => {
          started.push(index);
          if (isStopped) lateStarts++;
          mostRunning = Math.max(mostRunning, ++running);
          await sleep(ms);
          running--;
          if (fails) throw new Error(String(index));
          return index;
        };
        const pool = mapPool(input(), task, { ...options, signal: controller.signal });
        setTimeout(() => {
          isStopped = how !== "none";
          if (how === "drain") pool.drain(deadlineMs);
          if (how === "abort") controller.abort();
        }, atMs);
        const { outcomes, error } = await collect(pool, pauseMs);

        expect(mostRunning).toBeLessThanOrEqual(options.concurrency);
        expect(mostAhead).toBeLessThanOrEqual(options.concurrency + options.readAhead);
        expect(lateStarts).toBe(0);
        const indexes = outcomes.map(({ index }) => index);
        expect(options.order === "input" ? indexes : indexes.toSorted((a, b) => a - b)).toEqual([
          ...Array(read).keys(),
        ]);
        for (const { index, status, value } of outcomes) {
          expect(status === "skipped").toBe(!started.includes(index));
          if (status === "fulfilled") expect(value).toBe(index);
        }
        const counted = (status) => outcomes.filter((outcome) => outcome.status === status).length;
        expect(pool.stats()).toEqual({
          waiting: 0,
          running: 0,
          fulfilled: counted("fulfilled"),
          rejected: counted("rejected"),
          skipped: counted("skipped"),
        });
        if (how === "none")
          expect(Boolean(error)).toBe(
            options.onFailure === "stop" && items.some(({ fails }) => fails),
          );
        if (how === "none" && !error) expect(read).toBe(items.length);
      },
    ),
  );
});

test("the limit is reached, and outcomes can come in the order of completion", async () => {
  const { outcomes } = await collect(
    mapPool([30, 10, 15], sleep, { concurrency: 2, order: "completion" }),
  );
  expect(outcomes.map(({ item }) => item)).toEqual([10, 15, 30]);
});

test("endless input is read only as far as the backlog allows, and closed on break", async () => {
  let [read, isClosed, signal] = [0, false];
  function* endless() {
    try {
      for (;;) yield read++;
    } finally {
      isClosed = true;
    }
  }
  const task = (item, context) => {
    if (item !== 1) return item;
    signal = context.signal;
    return new Promise(() => {});
  };
  for await (const _ of mapPool(endless(), task, { concurrency: 2, backlog: 10 })) {
    await vi.advanceTimersByTimeAsync(1);
    break;
  }
  await vi.advanceTimersByTimeAsync(1);
  expect(read).toBeLessThanOrEqual(15);
  expect([isClosed, signal.aborted]).toEqual([true, true]);
});

test("a drain does not wait for input that never comes, and leaves no timer", async () => {
  async function* idle() {
    yield 1;
    await new Promise(() => {});
  }
  const pool = mapPool(idle(), () => sleep(10), { concurrency: 2 });
  const done = (async () => {
    for await (const _ of pool);
  })();
  await vi.advanceTimersByTimeAsync(5);
  pool.drain(1e12);
  await vi.advanceTimersByTimeAsync(5);
  await done;
  expect([pool.stats().fulfilled, vi.getTimerCount()]).toEqual([1, 0]);
});

test("a fault in the input is thrown after the items before it have run", async () => {
  function* broken() {
    yield* [1, 2, 3];
    throw new Error("input");
  }
  const { outcomes, error } = await collect(mapPool(broken(), sleep, { concurrency: 2 }));
  expect([outcomes.map(({ status }) => status), error.message]).toEqual([
    Array(3).fill("fulfilled"),
    "input",
  ]);
});

test("runPool runs every job, and resolves to the errors in their order", async () => {
  const ran = vi.fn();
  const late = () => sleep(9).then(() => Promise.reject(new Error("first")));
  const thrower = () => {
    throw "second";
  };
  const errors = runPool([late, thrower, ran], 2);
  await vi.runAllTimersAsync();
  expect((await errors).map(({ message }) => message)).toEqual(["first", "second"]);
  expect(ran).toHaveBeenCalledOnce();
  expect(await runPool([], 1)).toEqual([]);
  for (const concurrency of [0, 1.5, NaN, undefined])
    await expect(runPool([], concurrency)).rejects.toThrow(/concurrency must be/);
});

test("the built library keeps no process alive, and warns of nothing", () => {
  const library = new URL("../../../dist/worker-pool/index.js", import.meta.url);
  const script = `import * as pool from "${library}";
    const stop = new AbortController();
    const policy = pool.combinePolicies(pool.retry({ retries: 1, delayMs: 1e9 }), pool.rateLimit({ limit: 1, perMs: 1e9 }), pool.timeout(1e12));
    const errors = pool.runPool(Array(30).fill(() => policy.run(() => Promise.reject(new Error()), stop.signal)), 30);
    setImmediate(() => stop.abort());
    console.log((await errors).length);`;
  expect(scratch().run("node", ["--input-type=module", "-e", script])).toMatchObject({
    status: 0,
    out: "30\n",
    err: "",
  });
});
