import { setOfBytes } from "../matching/byte-set.ts";
import { Line } from "../matching/line.ts";
import { BytePattern } from "../matching/pattern.ts";
import { Trace } from "../matching/trace.ts";
import { READERS } from "./field-types.ts";
import type { Layout, LinePattern } from "./layout.ts";

/** Adds the bytes that each line can start with, so that a run need not even compile the others. */
export function withFirstBytes(layout: Layout): Layout {
  return { ...layout, lines: layout.lines?.map(probe) };
}

/** A byte is ruled out if the pattern fails on it without a look at any other. */
function probe(line: LinePattern): LinePattern {
  const pattern = new BytePattern(line.source, READERS);
  const mayStart = (byte: number): boolean => {
    const trace = new Trace(new Map());
    const isMatch = pattern.isAt(Line.of(`${String.fromCharCode(byte)}\n`, trace), 0);
    const [chain, ...others] = trace.chains;
    return isMatch || trace.isUntraceable || others.length > 0 || chain?.pins().size !== 1;
  };
  return {
    ...line,
    first: setOfBytes(Array.from({ length: 256 }, (_, byte) => byte).filter(mayStart)).key,
  };
}
