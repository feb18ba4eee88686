// What the tools ask of V8. It drops flags between releases and prints an error for one that it
// does not know, so a flag is set only where it is known to exist.

const MB = 1024 * 1024;
const BUSY_LOOK_MS = 10;
const IDLE_LOOK_MS = 200;
/** A smaller process is left to V8, and need not load what looks at its heap. */
const LEAST_PROCESS_BYTES = 80 * MB;
const LEAST_BLOATED_BYTES = 170 * MB;
const MOST_YOUNG_BYTES = 8 * MB;
const LEAST_OLD_BYTES = 32 * MB;
const OLD_GROWTH = 1.3;
/** That of Node 26. */
const NEWEST_TRIED_V8 = 14;
const LAST_TURN_MS = 5;
const V8_MAJOR = Number.parseInt(process.versions.v8, 10);
/** That of Node 24 or later. */
const HAS_NEWER_V8 = V8_MAJOR >= 13;

type Collect = (options?: { type: "minor" | "major"; flavor?: "last-resort" }) => void;

/** V8 then refuses all saved bytecode, Node's own too. So what starts afterwards starts slowly. */
function setFlag(flag: string): void {
  process.getBuiltinModule("node:v8").setFlagsFromString(flag);
}

let collect: Collect | undefined;
let mostOld = LEAST_OLD_BYTES;
let lastLook = { at: Date.now(), young: 0, isBusy: false };

/**
 * On a large machine, V8 lets garbage pile up to four times what is in use, and from Node 24 on it
 * gives new objects 128 MB more. This collects sooner, so that a tool whose tables are bounded is
 * bounded too. A long loop that makes much garbage calls it now and then.
 */
export function limitGarbage(): void {
  if (Date.now() - lastLook.at < BUSY_LOOK_MS) return;
  const { young, old } = heapInUse();
  if (old > mostOld || young > MOST_YOUNG_BYTES) {
    collect ??= findCollector();
    if (old > mostOld) {
      // Only a last resort gives pages back. Without it, all those 128 MB come into use in the end.
      const isBloated = HAS_NEWER_V8 && process.memoryUsage.rss() > LEAST_BLOATED_BYTES;
      if (isBloated) collect({ type: "major", flavor: "last-resort" });
      else collect();
      mostOld = Math.max(LEAST_OLD_BYTES, OLD_GROWTH * heapInUse().old);
    } else collect({ type: "minor" });
  }
  lastLook = { at: Date.now(), young, isBusy: Math.abs(young - lastLook.young) > MB / 4 };
}

/** The same between turns of the event loop, and seldom while the tool is idle. */
export function keepLimitingGarbage(delayMs = IDLE_LOOK_MS / 2): void {
  setTimeout(() => {
    limitGarbage();
    keepLimitingGarbage(lastLook.isBusy ? BUSY_LOOK_MS : Math.min(IDLE_LOOK_MS, 2 * delayMs));
  }, delayMs).unref();
}

function heapInUse(): { young: number; old: number } {
  const used = { young: 0, old: 0 };
  if (process.memoryUsage.rss() < LEAST_PROCESS_BYTES) return used;
  for (const space of process.getBuiltinModule("node:v8").getHeapSpaceStatistics())
    used[space.space_name.startsWith("new_") ? "young" : "old"] += space.space_used_size;
  return used;
}

/** `--expose-gc` is one of Node's own options, so Node can be asked whether it has it. */
function findCollector(): Collect {
  if (!process.allowedNodeEnvironmentFlags.has("--expose-gc")) return () => {};
  setFlag("--expose-gc");
  return process.getBuiltinModule("node:vm").runInNewContext("gc");
}

/**
 * `process.exit` waits for V8's compilers, which from Node 24 on use the heap from other threads. One
 * that finds it full waits in turn for this thread, and the process hangs for good. So room is made first.
 */
export function exitAtOnce(status: number): never {
  // As the last listener, since no bytecode can be saved after a flag is set.
  if (HAS_NEWER_V8) process.on("exit", () => (collect ?? findCollector())());
  process.exit(status);
}

/** An event loop that runs out cannot hang, and ends 10 ms sooner than a collection does. So it gets the chance. */
export function exitSoon(status: number): void {
  if (!HAS_NEWER_V8) exitAtOnce(status);
  process.exitCode = status;
  process.removeAllListeners("uncaughtException").on("uncaughtException", () => exitAtOnce(status));
  setTimeout(exitAtOnce, LAST_TURN_MS, status).unref();
}

/**
 * Has V8 switch to its linear-time engine when a pattern such as (a+)+b runs away. Without that,
 * such a search is given up after some seconds. On Node 26 it holds only for regexes made afterwards.
 */
export function boundBacktracking(): void {
  if (V8_MAJOR <= NEWEST_TRIED_V8)
    setFlag("--enable-experimental-regexp-engine-on-excessive-backtracks");
}

/**
 * Node 20 optimises each function on a job's path after some hundred jobs, which takes the CPU time
 * of several hundred tiny ones and is paid back only after many thousands. This has it wait ten times
 * as long. Later releases of V8 count calls instead, and lack the flag.
 */
export function delayOptimizer(): void {
  if (process.versions.v8.startsWith("11.3.")) setFlag("--ticks-before-optimization=30");
}
