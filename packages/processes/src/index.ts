// Runs other programs. A `Slot` sends one job at a time to a long-lived shell, which leads a process
// group of its own, and reads the job's output through two named pipes. The `ExitCleaner` knows every group.
// `Descriptors` tells which files other processes have open.
//
// No job outlives the tool: should that die, even by kill -9, the exit cleaner's own shell ends them.

export { type Descriptor, Descriptors, type WriteMode } from "./descriptors.ts";
export { ExitCleaner } from "./exit-cleaner.ts";
export type { Listener } from "./fifo.ts";
export { BASH, SHELL } from "./shell.ts";
export { type JobEnding, Slot } from "./slot.ts";
export { jobClock } from "./suspension.ts";
