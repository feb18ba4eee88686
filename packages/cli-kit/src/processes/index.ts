// For tools that run other programs. It is apart from the rest, since it loads node:child_process.

export type { Listener } from "./fifo.ts";
export { Janitor } from "./janitor.ts";
export { SHELL } from "./shell.ts";
export { type Ending, Slot } from "./slot.ts";
