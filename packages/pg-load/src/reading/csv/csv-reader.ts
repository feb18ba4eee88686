import { counted } from "@pipewright/cli-kit";
import { BOM, bytesOf, isText, shown, textOf } from "../bytes.ts";
import { type Dialect, spellRow } from "../dialect.ts";
import type { ReaderContext } from "../mapping.ts";
import { MOST_PLAIN_BYTES, PlainRows } from "../plain-rows.ts";
import { type ColumnSet, oneRow, type RowReader, type Rows } from "../rows.ts";
import type { UnreadBytes } from "../unread-bytes.ts";
import { NOT_UTF8, type ValueReader } from "../values.ts";
import { createRowParser, type ParsedRow, parseAt, type RowParser } from "./cells.ts";
import type { CsvLayout } from "./layout.ts";
import { NonRows } from "./non-rows.ts";

/** Reads CSV, TSV and PostgreSQL's text format. */
export class CsvReader implements RowReader {
  readonly dialect: Dialect;
  readonly header: string;
  private readonly feed: UnreadBytes;
  private readonly parse: RowParser;
  private readonly columnSet: ColumnSet;
  private readonly hasRest: boolean;
  private readonly plain: PlainRows | undefined;
  private readonly nonRows: NonRows;
  private readonly fewestCells: number;
  private readonly hintsAtBackslashes: boolean;
  /** PostgreSQL's text format has no other way to write one empty text. */
  private readonly isEmptyLineRow: boolean;

  constructor(
    context: ReaderContext,
    private readonly layout: CsvLayout,
    private readonly values: ValueReader,
  ) {
    const { feed, options } = context;
    const { rest } = context.mapping;
    const { dialect, places, header } = layout;
    const columns = places.filter((place) => typeof place === "object");
    [this.dialect, this.header, this.feed] = [dialect, header, feed];
    this.parse = createRowParser(dialect);
    this.hasRest = rest !== undefined;
    this.columnSet = { columns: rest ? [...columns, rest] : columns, optional: [] };
    this.nonRows = new NonRows(layout, context, values);
    this.fewestCells = places.findLastIndex((place) => place !== "empty") + 1;
    this.hintsAtBackslashes = options.format === "auto" && !options.copyOptions?.format;
    this.isEmptyLineRow =
      dialect.hasBackslashes && places.length === 1 && Boolean(columns[0]?.canBeEmpty);
    const { suspectStart } = this.nonRows;
    const checks = { suspectStart, hintsAtBackslashes: this.hintsAtBackslashes };
    const canBePlain = columns.length === places.length && !rest;
    this.plain = canBePlain ? new PlainRows(columns, dialect, values, checks) : undefined;
  }

  cut(most: number, wasSetAside: boolean): Rows | null | undefined {
    const plain = this.cutPlain(most);
    if (plain) return plain;
    const { feed } = this;
    const row = parseAt(feed, feed.position, this.parse);
    if (!row) return undefined;
    feed.checkLength(row.end - feed.position);
    const rows = this.read(row, feed.text.slice(feed.position, row.end), wasSetAside);
    feed.advance(row.end, row.lines);
    return rows;
  }

  alone(row: Rows): Rows {
    return row;
  }

  explain(raw: string): string | undefined {
    const { places } = this.layout;
    const cells = this.parse(raw, 0, true)?.cells ?? [];
    // In a file of one column, a comma may be part of the number.
    return (places.length === 1 ? [cells.join(this.dialect.delimiter)] : cells)
      .map((cell, index) => {
        const place = places[index];
        return cell && typeof place === "object" ? this.values.explain(cell, place) : undefined;
      })
      .find(Boolean);
  }

  private cutPlain(most: number): Rows | undefined {
    const { feed, plain, columnSet } = this;
    const { text, position, line } = feed;
    const isLong = feed.unused > Math.min(MOST_PLAIN_BYTES, feed.mostRowBytes);
    if (!plain || isLong || this.nonRows.isPastEnd) return undefined;
    const { end, count, data } = plain.match(text, position, most);
    if (count === 0) return undefined;
    feed.advance(end, count);
    const raw = text.slice(position, end);
    return { line, count, raw, data: data ?? raw, columnSet, isPlain: true, problem: undefined };
  }

  private read(row: ParsedRow, own: string, wasSetAside: boolean): Rows | null {
    const { feed, values, nonRows } = this;
    const { newline } = this.dialect;
    const raw = own.endsWith("\n") || own.endsWith(newline) ? own : own + newline;
    if (row.isBlank && !this.isEmptyLineRow) {
      const endsCrLf = own === "\n" && newline === "\r";
      if (!nonRows.isPastEnd && !endsCrLf && feed.line > this.layout.lastLine)
        feed.noteBlankRows(1, feed.line);
      // The import records count a line that has a BOM.
      return own.startsWith(BOM) ? oneRow(feed.line, raw) : null;
    }
    values.startRow(raw);
    if (!wasSetAside && nonRows.leavesOut(row, raw)) return oneRow(feed.line, raw);
    if (row.hasEscape && this.hintsAtBackslashes) {
      values.told.add("backslashes");
      feed.warn(
        "backslashes are loaded as they are; if they are PostgreSQL's escapes, give --format text, and else --format csv",
      );
    }
    return oneRow(feed.line, raw, this.spell(row), this.columnSet, values.problem);
  }

  private spell(row: ParsedRow): string {
    const { values, dialect, header } = this;
    const { places } = this.layout;
    values.problem ??= this.faultOf(row);
    const spelt: (string | null)[] = [];
    for (const [index, place] of places.entries()) {
      const cell = row.cells[index] ?? null;
      if (place === "empty" && cell?.trim())
        values.problem ??= `${shown(cell)} is in column ${index + 1}, which has no name${header && !this.hasRest ? "; to leave it out, give --ignore-extra" : ""}`;
      if (typeof place !== "object") continue;
      if (cell === "\\N" && !dialect.hasBackslashes && place.kind === "text")
        this.feed.warn("\\N is loaded as text; if it stands for NULL, give --format text");
      // A program that puts every value in quotes does so for an empty number too.
      const isNull = cell === null || (cell === "" && !place.canBeEmpty);
      spelt.push(isNull ? null : values.read(cell, place));
    }
    if (this.hasRest) spelt.push(this.restOf(row));
    return spellRow(spelt, dialect);
  }

  private faultOf({ cells, problem, lines }: ParsedRow): string | undefined {
    const { fewestCells } = this;
    const { places } = this.layout;
    if (problem)
      return `${problem}${lines > 1 ? `, in a row that takes ${lines} lines` : ""}; see --escape and --no-quote`;
    if (cells.length >= fewestCells && cells.length <= places.length) return undefined;
    const widths = `the row has ${counted(cells.length, "value")}, and not ${fewestCells}`;
    if (cells.length > places.length) return `extra data after last expected column: ${widths}`;
    const missing = places.slice(cells.length).find((place) => typeof place === "object");
    return `missing data for ${missing ? `column "${missing.name}"` : "the last column"}: ${widths}`;
  }

  private restOf({ cells }: ParsedRow): string {
    const { places, names } = this.layout;
    const members = places.flatMap((place, index) => {
      const cell = cells[index] ?? null;
      if (place !== "extra") return [];
      if (cell && !isText(cell)) this.values.problem ??= NOT_UTF8;
      return `${JSON.stringify(names[index])}:${JSON.stringify(cell && textOf(cell))}`;
    });
    return bytesOf(`{${members.join(",")}}`);
  }
}
