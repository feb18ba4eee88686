// Reads the cells that the scanner filled. A cell is an index from `Scanner.cellAt`.

import { toMilliseconds } from "@pipewright/cli-kit";
import type { LineBatch } from "../records/line-batch.ts";
import { type Clock, readEpoch } from "../time/clock.ts";
import {
  CELL_AROUND,
  CELL_END,
  CELL_INSTANT,
  CELL_KIND,
  CELL_NUMBER,
  CELL_NUMERIC,
  CELL_START,
  CELL_UNIT,
  CELL_UNSURE,
  CELL_WALL_CLOCK,
} from "./layout.ts";
import { RecentTime } from "./recent-time.ts";
import { UNITS } from "./table.ts";

const recentTimes = new WeakMap<Clock, RecentTime>();

export function cellKind({ scanner, parsed }: LineBatch, line: number, cell: number): number {
  if (parsed.size > 0 && parsed.has(line)) return CELL_UNSURE;
  const kind = scanner.words[cell + CELL_KIND] ?? CELL_UNSURE;
  return kind === CELL_AROUND ? CELL_UNSURE : kind;
}

export function cellNumber({ scanner }: LineBatch, cell: number): number {
  return scanner.doubles[(cell + CELL_NUMBER) >> 1] ?? NaN;
}

export function cellText({ scanner }: LineBatch, cell: number): string {
  return scanner.bytes.toString(
    "utf8",
    scanner.words[cell + CELL_START],
    scanner.words[cell + CELL_END],
  );
}

export function cellEquals({ scanner }: LineBatch, cell: number, expected: Uint8Array): boolean {
  const { bytes, words } = scanner;
  const start = words[cell + CELL_START] ?? 0;
  if ((words[cell + CELL_END] ?? 0) - start !== expected.length) return false;
  for (let index = 0; index < expected.length; index++) {
    if (bytes[start + index] !== expected[index]) return false;
  }
  return true;
}

/** Undefined where the cell holds no time after all, so that the parser must look further. */
export function cellTime(batch: LineBatch, cell: number, kind: number): number | undefined {
  if (kind === CELL_INSTANT) return cellNumber(batch, cell);
  const { clock } = batch.origin;
  if (kind === CELL_WALL_CLOCK) return clock.zone.toInstant(cellNumber(batch, cell));
  if (kind === CELL_NUMERIC) return readEpoch(cellNumber(batch, cell));
  const { bytes, words } = batch.scanner;
  let recent = recentTimes.get(clock);
  if (!recent) {
    recent = new RecentTime(clock);
    recentTimes.set(clock, recent);
  }
  return recent.read(bytes, words[cell + CELL_START] ?? 0, words[cell + CELL_END] ?? 0);
}

export function cellDuration(batch: LineBatch, cell: number): number {
  const unitMs = UNITS[batch.scanner.words[cell + CELL_UNIT] ?? 0] ?? batch.origin.durationUnitMs;
  return toMilliseconds(cellNumber(batch, cell), unitMs);
}
