/** What assembly/index.ts offers. */
export interface KernelExports extends WebAssembly.Exports {
  readonly gatheredRecords: WebAssembly.Global;
  readonly missedStep: WebAssembly.Global;
  readonly missedLane: WebAssembly.Global;
  readonly missedByte: WebAssembly.Global;
  scan(start: number, end: number): number;
  scanAhead(start: number, end: number): number;
  rescanLine(line: number): number;
  hashName(start: number, end: number, isFirst: boolean): number;
  groupLines(from: number, to: number): number;
  isOwedLine(code: number, hash: number): number;
  markEnds(count: number): void;
  gatherLines(count: number, levels: number): number;
  printLine(line: number, length: number, minuteLength: number, milliseconds: number): number;
}

/** This writes to the memory, so no other thread may be using it. The store is left as it is. */
export function instantiate(module: WebAssembly.Module, memory: WebAssembly.Memory): KernelExports {
  return new WebAssembly.Instance(module, { env: { memory } }).exports as KernelExports;
}
