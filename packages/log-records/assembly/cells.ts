// The values of the fields that the host asked for: a row of cells for each line.

import {
  CELL_AROUND,
  CELL_BYTES,
  CELL_END,
  CELL_KIND,
  CELL_MISSING,
  CELL_NUMBER,
  CELL_NUMERIC,
  CELL_RANK,
  CELL_START,
  CELL_TEXT,
  CELL_UNIT,
  CELL_UNSURE,
  CELLS_AT,
  ENTRY_COLUMN,
  ENTRY_ROLE_COLUMN,
  ENTRY_ROLE_RANK,
  ENTRY_UNIT,
  MOST_COLUMNS,
  NODE_UNITS,
} from "../src/scanner/layout";
import { at, DASH, DOT, isDigit, ZERO } from "./bytes";
import { read, valueAt } from "./table";
import { milliseconds, readTime } from "./time";

/** A double holds any number of this many digits exactly. */
const MOST_DIGITS = 15;

// Sets of columns have a bit for each.
export let allColumns: u32 = 0;
export let timeColumn: u32 = 0;
export let messageColumn: u32 = 0;
export let durationColumn: u32 = 0;
/** The columns that a header or a prefix can fill by position. */
export let positionalColumns: u32 = 0;
/** The columns of this row that a later key could still change. */
export let pending: u32 = 0;

let columnCount: u32 = 0;
let row: usize = CELLS_AT;
const ASIDE = memory.data(MOST_COLUMNS * CELL_BYTES, 16);

export function setColumns(
  count: u32,
  time: u32,
  message: u32,
  duration: u32,
  positional: u32,
): void {
  columnCount = count;
  allColumns = (1 << count) - 1;
  timeColumn = time;
  messageColumn = message;
  durationColumn = duration;
  positionalColumns = positional;
}

export function startRow(line: i32): void {
  row = CELLS_AT + line * columnCount * CELL_BYTES;
  clearRow();
}

export function clearRow(): void {
  pending = allColumns;
  for (let column: u32 = 0; column < columnCount; column++)
    write(cellOf(column), CELL_KIND, CELL_MISSING);
}

/** Leaves these columns to the parser. */
export function doubt(columns: u32): void {
  for (let rest = columns; rest !== 0; rest &= rest - 1)
    write(cellOf(ctz(rest)), CELL_KIND, CELL_UNSURE);
  pending &= ~columns;
}

/** The columns that a key's value could go to. */
export function columnsOf(entry: usize): u32 {
  return ((1 << read(entry, ENTRY_COLUMN)) >> 1) | ((1 << read(entry, ENTRY_ROLE_COLUMN)) >> 1);
}

/** Offers a key's value to those of `columns` that want it. */
export function fill(entry: usize, start: usize, end: usize, columns: u32): void {
  const own = ((1 << read(entry, ENTRY_COLUMN)) >> 1) & columns & pending;
  if (own) {
    inline.always(fillValue(cellOf(ctz(own)), start, end));
    pending &= ~own;
  }

  const role = ((1 << read(entry, ENTRY_ROLE_COLUMN)) >> 1) & columns & pending;
  if (!role) return;
  const cell = cellOf(ctz(role));
  const rank = read(entry, ENTRY_ROLE_RANK);
  if (read(cell, CELL_KIND) !== CELL_MISSING && read(cell, CELL_RANK) <= rank) return;
  write(cell, CELL_RANK, rank);
  if (rank === 0) pending &= ~role;
  if (role === timeColumn) fillTime(start, end);
  else if (role === durationColumn) fillDuration(cell, start, end, read(entry, ENTRY_UNIT));
  else fillValue(cell, start, end);
}

/** Gives the time column the text that starts with the line's time. */
export function fillTime(start: usize, end: usize): void {
  const cell = cellOf(ctz(timeColumn));
  const kind = inline.always(readTime(start, end));
  if (kind === CELL_TEXT) {
    fillValue(cell, start, end);
  } else {
    write(cell, CELL_KIND, kind);
    store<f64>(cell + 4 * CELL_NUMBER, milliseconds);
  }
}

/** Gives the message column its very text. */
export function fillMessage(start: usize, end: usize): void {
  fillValue(cellOf(ctz(messageColumn)), start, end);
  pending &= ~messageColumn;
}

/** Lets a key fill these columns again. */
export function reopen(columns: u32): void {
  pending |= columns;
}

export function isMissing(column: u32): bool {
  return read(cellOf(ctz(column)), CELL_KIND) === CELL_MISSING;
}

/** Keeps a wrapper's cells while the record inside it is scanned. */
export function setRowAside(): void {
  for (let offset: u32 = 0; offset < columnCount * CELL_BYTES; offset += 16)
    v128.store(ASIDE + offset, v128.load(row + offset));
}

/** Takes the cells that the inner record lacks from those set aside, or doubts them if not `trusted`. */
export function fallBackOnAside(trusted: u32): void {
  for (let rest = pending & ~messageColumn; rest !== 0; rest &= rest - 1) {
    const column = rest & -rest;
    const aside = ASIDE + ctz(rest) * CELL_BYTES;
    if (read(aside, CELL_KIND) === CELL_MISSING) continue;
    if (!isMissing(column)) {
      // The inner time always wins, but durations go by rank.
      if (column === durationColumn) doubt(column);
    } else if (column & trusted) {
      v128.store(cellOf(ctz(rest)), v128.load(aside));
      v128.store(cellOf(ctz(rest)), v128.load(aside, 16), 16);
    } else {
      doubt(column);
    }
  }
}

/** Leaves the message to the parser, and notes the text in which it lies. */
export function surroundMessage(start: usize, end: usize): void {
  const cell = cellOf(ctz(messageColumn));
  write(cell, CELL_KIND, CELL_AROUND);
  write(cell, CELL_START, <i32>start);
  write(cell, CELL_END, <i32>end);
  pending &= ~messageColumn;
}

function cellOf(column: u32): usize {
  return row + column * CELL_BYTES;
}

function write(cell: usize, word: i32, value: i32): void {
  store<i32>(cell + 4 * word, value);
}

function fillValue(cell: usize, start: usize, end: usize): void {
  write(cell, CELL_START, <i32>start);
  write(cell, CELL_END, <i32>end);
  const isNumber = (isDigit(start) || at(start) === DASH) && readNumber(cell, start) === end;
  write(cell, CELL_KIND, isNumber ? CELL_NUMERIC : CELL_TEXT);
}

function fillDuration(cell: usize, start: usize, end: usize, unitOfKey: i32): void {
  const numberEnd = inline.always(readNumber(cell, start));
  const hasUnit = numberEnd !== 0 && numberEnd < end && at(start) !== DASH;
  const unit = hasUnit ? valueAt(NODE_UNITS, numberEnd, end - numberEnd) : unitOfKey;
  write(cell, CELL_UNIT, unit);
  write(cell, CELL_KIND, (hasUnit ? unit !== 0 : numberEnd === end) ? CELL_NUMERIC : CELL_UNSURE);
}

/** Stores the plain decimal at `start`, and returns where it ends, or 0 if there is none. */
function readNumber(cell: usize, start: usize): usize {
  const isNegative = at(start) === DASH;
  const first = start + <usize>isNegative;
  let position = first;
  let digits: i64 = 0;
  while (isDigit(position)) digits = digits * 10 + (at(position++) - ZERO);
  if (position === first) return 0;

  let value = <f64>digits;
  if (at(position) === DOT && isDigit(position + 1)) {
    let divisor: f64 = 1;
    for (position++; isDigit(position); divisor *= 10)
      digits = digits * 10 + (at(position++) - ZERO);
    value = <f64>digits / divisor;
  }
  store<f64>(cell + 4 * CELL_NUMBER, isNegative ? -value : value);
  return position - first <= <usize>MOST_DIGITS ? position : 0;
}
