// The fast path of JSON. assembly/json-rows.ts turns lines into CSV, and stops at any that members.ts
// must read. The values then pass the same regex as those of a CSV file.

import { isUtf8 } from "node:buffer";
import type { Column } from "../../database/table.ts";
import { bytesOf } from "../bytes.ts";
import { PLAIN_CSV, spellRow } from "../dialect.ts";
import { createEncoder, type Encoder, PAGE_BYTES } from "../encoder.ts";
import type { ReaderContext } from "../mapping.ts";
import { MOST_PLAIN_BYTES, PlainRows } from "../plain-rows.ts";
import { type ColumnSet, fieldsOf, type Rows } from "../rows.ts";
import type { ValueReader } from "../values.ts";
import type { ColumnSets } from "./column-sets.ts";
import { holdsJson, type MemberReader } from "./members.ts";

// These numbers are those of assembly/json-rows.ts and json-keys.ts.
const ROLES = { absent: 0, required: 1, optional: 2, constant: 3 };
const FORMS = { text: 0, json: 1, array: 2, jsonArray: 3 };
const EXTRA = -1;
const COLUMN_BYTES = 24;
const MOST_KEYS = 2048;

const KEYS_AT = PAGE_BYTES;
const NAMES_AT = 2 * PAGE_BYTES;
const COLUMNS_AT = 4 * PAGE_BYTES;
const CONSTANTS_AT = 5 * PAGE_BYTES;
const ENDS_AT = 6 * PAGE_BYTES;
const INPUT_AT = 7 * PAGE_BYTES;
const OUTPUT_AT = INPUT_AT + MOST_PLAIN_BYTES;
const PAGES = (OUTPUT_AT + 3 * MOST_PLAIN_BYTES) / PAGE_BYTES;
const MOST_ROWS = PAGE_BYTES / 4;
const LONGEST_KEY = 1000;

export class Transcoder {
  private readonly encoder: Encoder;
  private readonly memory: Buffer;
  private readonly checks = new WeakMap<ColumnSet, PlainRows>();
  /** The one that it is set up for, and the regex for its rows if they can be plain. */
  private columnSet: ColumnSet | undefined;
  private plain: PlainRows | undefined;
  /** The part of the feed's text that the memory has, in whole lines. */
  private copied = { text: "", start: 0, end: 0, isClean: false };
  private keyCount = 0;
  private namesEnd = NAMES_AT;
  /** How many rows to try. What follows a row that the regex refuses was made in vain. */
  private reach = 1;

  constructor(
    private readonly context: ReaderContext,
    private readonly members: MemberReader,
    private readonly columnSets: ColumnSets,
    private readonly values: ValueReader,
  ) {
    [this.encoder, this.memory] = createEncoder(PAGES);
  }

  /** Undefined unless the next row is plain, and has this column set. */
  cut(columnSet: ColumnSet, most: number): Rows | undefined {
    const { memory, encoder } = this;
    const { feed } = this.context;
    const { text, position, line } = feed;
    if (columnSet !== this.columnSet) this.configure(columnSet);
    if (!this.plain || !this.copyInput()) return undefined;

    const offset = INPUT_AT - this.copied.start;
    const [start, end] = [position + offset, this.copied.end + offset];
    const tried = Math.min(most, this.reach);
    let outputEnd: number;
    do outputEnd = encoder.transcode(start, end, tried, ENDS_AT, OUTPUT_AT, memory.length);
    while (outputEnd === OUTPUT_AT && this.learnKey());

    const csv = memory.toString("latin1", OUTPUT_AT, outputEnd);
    const { end: plainEnd, count, data } = this.plain.match(csv, 0, tried);
    this.reach =
      plainEnd < csv.length ? count + 1 : Math.min(MOST_ROWS, Math.max(this.reach, 2 * count));
    if (count === 0) return undefined;
    feed.advance(memory.readUInt32LE(ENDS_AT + 4 * (count - 1)) - offset, count);
    const raw = text.slice(position, feed.position);
    return {
      line,
      count,
      raw,
      data: data ?? csv.slice(0, plainEnd),
      columnSet,
      isPlain: true,
      problem: undefined,
    };
  }

  /** False if the next row is not whole, is long, or is near bytes that are no text. */
  private copyInput(): boolean {
    const { text, position, mostRowBytes } = this.context.feed;
    const { copied, memory } = this;
    if (text === copied.text && position >= copied.start && position < copied.end)
      return copied.isClean;
    const window = text.slice(position, position + Math.min(MOST_PLAIN_BYTES, mostRowBytes));
    const lines = window.slice(0, window.lastIndexOf("\n") + 1);
    const length = memory.write(lines, INPUT_AT, "latin1");
    const { undecodable } = this.values;
    const isClean =
      isUtf8(memory.subarray(INPUT_AT, INPUT_AT + length)) &&
      !(undecodable && lines.includes(undecodable));
    this.copied = { text, start: position, end: position + length, isClean };
    return isClean && length > 0;
  }

  /** False unless an unknown key has stopped the transcoder, and it can be told where that one goes. */
  private learnKey(): boolean {
    const { memory, encoder } = this;
    const { mapping } = this.context;
    const start = encoder.unknownKey();
    const [quoted] =
      /^"(?:[^"\\]|\\.)*"/s.exec(memory.toString("utf8", start, start && start + LONGEST_KEY)) ??
      [];
    if (!quoted) return false;
    const column = this.members.columnOf(JSON.parse(quoted));
    if (!column && !mapping.allowsExtra) return false;
    if (this.keyCount++ === MOST_KEYS || this.namesEnd + LONGEST_KEY > COLUMNS_AT) {
      // A row with more keys than that would never be done.
      memory.fill(0, KEYS_AT, NAMES_AT);
      [this.keyCount, this.namesEnd] = [0, NAMES_AT];
      return false;
    }
    const nameAt = this.namesEnd;
    this.namesEnd += memory.write(quoted, nameAt);
    encoder.addKey(nameAt, this.namesEnd, column ? mapping.columns.indexOf(column) : EXTRA);
    return true;
  }

  private configure(columnSet: ColumnSet): void {
    const { memory } = this;
    const { columns, rest } = this.context.mapping;
    let constantsEnd = CONSTANTS_AT;
    [this.columnSet, this.plain] = [columnSet, undefined];
    for (const [place, column] of columns.entries()) {
      const constant = this.columnSets.fillerOf(column);
      const isBare = !constant || /^\w+$/.test(constant);
      const cell =
        constant === "" || !isBare
          ? spellRow([bytesOf(constant)], PLAIN_CSV).slice(0, -1)
          : (constant ?? "");
      if (constantsEnd + cell.length > ENDS_AT) return;
      const role = constant === undefined ? roleIn(columnSet, column) : ROLES.constant;
      const record = [role | (formOf(column) << 8), constantsEnd, constantsEnd + cell.length];
      for (const [at, number] of record.entries())
        memory.writeUInt32LE(number, COLUMNS_AT + place * COLUMN_BYTES + 4 * at);
      constantsEnd += memory.write(cell, constantsEnd, "latin1");
    }
    this.encoder.configureJson(KEYS_AT, COLUMNS_AT, columns.length, rest !== undefined);
    this.plain =
      this.checks.get(columnSet) ?? new PlainRows(fieldsOf(columnSet), PLAIN_CSV, this.values);
    this.checks.set(columnSet, this.plain);
  }
}

function roleIn({ columns, optional }: ColumnSet, column: Column): number {
  if (optional.includes(column)) return ROLES.optional;
  return columns.includes(column) ? ROLES.required : ROLES.absent;
}

function formOf(column: Column): number {
  if (column.isArray) return holdsJson(column) ? FORMS.jsonArray : FORMS.array;
  return holdsJson(column) ? FORMS.json : FORMS.text;
}
