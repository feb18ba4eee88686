/** Before this, a run is too short to gain what it costs to load node:v8. */
export const JOBS_BEFORE_DELAYING = 100;

/**
 * Node 20 optimises each function on a job's path after some hundred jobs, which takes the CPU time
 * of several hundred tiny ones and is paid back only after many thousands. This has it wait ten times
 * as long. Later releases of V8 count calls instead, and lack the flag.
 */
export function delayOptimizer(): void {
  if (process.versions.v8.startsWith("11.3."))
    process.getBuiltinModule("node:v8").setFlagsFromString("--ticks-before-optimization=30");
}
