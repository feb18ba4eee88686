import { CELL_MISSING, CELL_NUMERIC, CELL_UNSURE } from "../kernel/memory-map.ts";
import { LEVEL_MASK } from "../line-code.ts";
import {
  cellDuration,
  cellEquals,
  cellKind,
  cellNumber,
  cellText,
  cellTime,
} from "../records/cells.ts";
import type { LineBatch } from "../records/line-batch.ts";
import type { LogRecord } from "../records/log-record.ts";
import { type KernelColumns, NO_COLUMN } from "../templates/columns.ts";
import { LEVEL_NAMES } from "../vocabulary/levels.ts";
import type { RecordTest } from "./test.ts";
import { MAYBE, NO, type Truth, truthOf } from "./truth.ts";
import type { ValueTest } from "./value-test.ts";

type CellTest = (batch: LineBatch, cell: number, kind: number) => Truth;

/** Keeps the levels that pass the test. */
export function levelTest(passes: (level: number) => boolean): RecordTest {
  const mask = LEVEL_NAMES.reduce(
    (bits, _, level) => (passes(level) ? bits | (1 << level) : bits),
    0,
  );
  return {
    levels: mask,
    screen: ({ kernel }, index) =>
      truthOf(((mask >> ((kernel.codes[index] ?? 0) & LEVEL_MASK)) & 1) === 1),
    matches: ({ level }) => passes(level),
  };
}

/** Puts a test to the value of a field. It fails where the field is missing. */
export function fieldTest(field: string, test: ValueTest, columns: KernelColumns): RecordTest {
  const { text, number } = test;
  if (field === "level")
    return levelTest((level) => number?.(level) ?? text?.(LEVEL_NAMES[level] ?? "") ?? false);

  const isQuantity = field === "time" || field === "duration";
  const matches = (record: LogRecord): boolean => {
    const quantity = isQuantity && number ? record[field] : undefined;
    if (quantity !== undefined) return number?.(quantity) ?? false;
    const value = text && record.field(field)?.text;
    return value !== undefined && (text?.(value) ?? false);
  };
  const column = isQuantity && !number ? NO_COLUMN : columns.add(field);
  if (column === NO_COLUMN) return { screen: () => MAYBE, matches };

  const testCell = isQuantity && number ? quantityTest(field, number) : textTest(test);
  const screen = (batch: LineBatch, index: number): Truth => {
    const cell = batch.kernel.cellAt(index, column);
    const kind = cellKind(batch, cell);
    return kind === CELL_MISSING ? NO : kind === CELL_UNSURE ? MAYBE : testCell(batch, cell, kind);
  };
  return { screen, matches };
}

function quantityTest(field: "time" | "duration", passes: (value: number) => boolean): CellTest {
  const read = field === "time" ? cellTime : cellDuration;
  return (batch, cell) => {
    const value = read(batch, cell);
    return Number.isNaN(value) ? MAYBE : truthOf(passes(value));
  };
}

function textTest({ text, number, exactly }: ValueTest): CellTest {
  if (exactly) {
    const candidates = exactly.texts.map((candidate) => Buffer.from(candidate));
    return (batch, cell) => {
      for (const candidate of candidates)
        if (cellEquals(batch, cell, candidate)) return truthOf(!exactly.isNegated);
      return truthOf(exactly.isNegated);
    };
  }
  return (batch, cell, kind) =>
    truthOf(
      number && kind === CELL_NUMERIC
        ? number(cellNumber(batch, cell))
        : (text?.(cellText(batch, cell)) ?? false),
    );
}
