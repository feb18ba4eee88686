// The kernel: it splits lines, runs templates on them, groups them into records and prints them.
// It knows no log format. Templates, keys and the rules of grouping all come from the host.

// The host does not call these. Exported, each stays a small function that V8 optimises at once.
export { finishLines, hashName, hashNames } from "./actions";
export { fillTimes, fillValues } from "./cells";
export { gatheredRecords, gatherLines } from "./gather";
export { groupLines, isOwedLine, markEnds } from "./grouping";
export { splitStripe } from "./lines";
export { branchOff, finishEach, leaveLines } from "./lockstep";
export { printLine } from "./print";
export { rescanLine, scan, scanAhead } from "./scan";
export { findNeedle } from "./search";
export { findInsideLines, findText } from "./seek";
export { missedByte, missedLane, missedStep } from "./steps";
export { readKey } from "./walk";

/** For the build, which checks that the kernel's own data ends before the shared memory map starts. */
export const dataEnd = __heap_base;
