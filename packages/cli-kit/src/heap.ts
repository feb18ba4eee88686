/**
 * On a large machine V8 lets its heap grow to four times what is in use before it collects. A tool
 * whose tables are bounded calls this, so that the process is bounded too.
 */
export function collectGarbageEarly(): void {
  process.getBuiltinModule("node:v8").setFlagsFromString("--heap-growing-percent=20");
}
