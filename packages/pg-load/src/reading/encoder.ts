import wasm from "../../assembly/encoder.wasm";

/** What assembly/index.ts offers. */
export interface Encoder extends WebAssembly.Exports {
  configure(typesAt: number, count: number, delimiter: number, quote: number): void;
  encode(start: number, end: number, output: number, limit: number): number;
  configureJson(keysAt: number, columnsAt: number, count: number, hasRest: boolean): void;
  addKey(start: number, end: number, place: number): void;
  unknownKey(): number;
  transcode(
    start: number,
    end: number,
    most: number,
    ends: number,
    output: number,
    limit: number,
  ): number;
}

export const PAGE_BYTES = 64 * 1024;

let compiled: WebAssembly.Module | undefined;

/** The first half of the first page is the encoder's own. */
export function createEncoder(pages: number): [Encoder, Buffer] {
  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
  compiled ??= new WebAssembly.Module(wasm);
  const { exports } = new WebAssembly.Instance(compiled, { env: { memory } });
  return [exports as Encoder, Buffer.from(memory.buffer)];
}
