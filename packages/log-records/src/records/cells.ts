// Reads the cells that the kernel filled. A cell is an index from `Kernel.cellAt`.

import { toMilliseconds } from "@pipewright/cli-kit";
import {
  CELL_END,
  CELL_EXTRA,
  CELL_KIND,
  CELL_NUMBER,
  CELL_START,
  CELL_TIME,
  CELL_UNSURE,
} from "../kernel/memory-map.ts";
import { readEpoch } from "../time/time-resolver.ts";
import { UNITS } from "../vocabulary/durations.ts";
import type { LineBatch } from "./line-batch.ts";

export function cellKind({ kernel }: LineBatch, cell: number): number {
  return kernel.words[cell + CELL_KIND] ?? CELL_UNSURE;
}

export function cellNumber({ kernel }: LineBatch, cell: number): number {
  return kernel.doubles[(cell + CELL_NUMBER) >> 1] ?? NaN;
}

export function cellLength({ kernel: { words } }: LineBatch, cell: number): number {
  return (words[cell + CELL_END] ?? 0) - (words[cell + CELL_START] ?? 0);
}

export function cellText({ kernel }: LineBatch, cell: number): string {
  return kernel.bytes.toString(
    "utf8",
    kernel.words[cell + CELL_START],
    kernel.words[cell + CELL_END],
  );
}

export function cellEquals(batch: LineBatch, cell: number, expected: Uint8Array): boolean {
  const { bytes, words } = batch.kernel;
  if (cellLength(batch, cell) !== expected.length) return false;
  const start = words[cell + CELL_START] ?? 0;
  for (let index = 0; index < expected.length; index++) {
    if (bytes[start + index] !== expected[index]) return false;
  }
  return true;
}

/** NaN where the cell holds no time after all, so that the grammar must look further. */
export function cellTime(batch: LineBatch, cell: number): number {
  const number = cellNumber(batch, cell);
  if (cellKind(batch, cell) !== CELL_TIME) return Number(readEpoch(number));
  const { times } = batch.origin;
  const sinceQuarter = batch.kernel.words[cell + CELL_EXTRA] ?? 0;
  if (!times.has(number)) times.learn(number, cellText(batch, cell), sinceQuarter);
  return times.start + sinceQuarter;
}

export function cellDuration(batch: LineBatch, cell: number): number {
  const unitMs = UNITS[batch.kernel.words[cell + CELL_EXTRA] ?? 0] ?? batch.origin.durationUnitMs;
  return toMilliseconds(cellNumber(batch, cell), unitMs);
}
