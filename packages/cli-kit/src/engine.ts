const AFTER_START_MS = 150;

/** V8 then refuses all saved bytecode, Node's own too. So what starts afterwards starts slowly. */
function setFlag(flag: string): void {
  process.getBuiltinModule("node:v8").setFlagsFromString(flag);
}

/**
 * On a large machine V8 lets its heap grow to four times what is in use before it collects. A tool
 * whose tables are bounded calls this, so that the process is bounded too.
 */
export function collectGarbageEarly(): void {
  setTimeout(() => setFlag("--heap-growing-percent=20"), AFTER_START_MS).unref();
}

/** For a tool that mostly waits for others: V8's optimiser would take more from them than it saves. */
export function optimiseLate(): void {
  setFlag("--interrupt-budget=4000000");
}

/** Has V8 switch to its linear-time engine when a pattern such as (a+)+b runs away. */
export function boundBacktracking(): void {
  setFlag("--enable-experimental-regexp-engine-on-excessive-backtracks");
}
