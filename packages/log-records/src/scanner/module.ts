/** How many columns there are, and then sets of them with a bit for each. */
export type ColumnRoles = [
  count: number,
  time: number,
  message: number,
  duration: number,
  positional: number,
];

/** What assembly/index.ts offers. */
export interface Exports {
  readonly gatheredRecords: WebAssembly.Global;
  scan(start: number, end: number, mode: number): number;
  groupLines(from: number, to: number, trusted: number): number;
  gatherLines(count: number, levels: number): number;
  markText(count: number, length: number, blur: number): void;
  fingerprint(start: number, end: number, seed: number): number;
  define(node: number, length: number): number;
  setColumns(...roles: ColumnRoles): void;
}

/** This writes to the memory, so no other thread may be using it. The table is left as it is. */
export function instantiate(module: WebAssembly.Module, memory: WebAssembly.Memory): Exports {
  return new WebAssembly.Instance(module, { env: { memory } }).exports as unknown as Exports;
}
