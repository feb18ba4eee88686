import type { Column } from "../../database/table.ts";
import { BOM, bytesOf, stringOf } from "../bytes.ts";
import { PLAIN_CSV, spellRow } from "../dialect.ts";
import type { ReaderContext } from "../mapping.ts";
import { type ColumnSet, oneRow, type RowReader, type Rows } from "../rows.ts";
import type { UnreadBytes } from "../unread-bytes.ts";
import type { ValueReader } from "../values.ts";
import { ColumnSets, type ConflictRules } from "./column-sets.ts";
import { MemberReader } from "./members.ts";
import { Transcoder } from "./transcoder.ts";

const BLANK = new RegExp(`^(?:${BOM})?[ \\t\\r]*\\n$`);

/** Reads JSON lines. The transcoder takes those that fit the column set of the rows before them. */
export class JsonReader implements RowReader {
  readonly dialect = PLAIN_CSV;
  readonly header = "";
  private readonly feed: UnreadBytes;
  private readonly members: MemberReader;
  private readonly columnSets: ColumnSets;
  private readonly transcoder: Transcoder;
  private columnSet: ColumnSet | undefined;
  /** Two rows in a row have had the column set, so it is worth setting the transcoder up for it. */
  private isSteady = false;

  constructor(
    context: ReaderContext,
    private readonly values: ValueReader,
    conflicts: ConflictRules | undefined,
  ) {
    this.feed = context.feed;
    this.feed.endLinesInLf();
    this.members = new MemberReader(context, values);
    this.columnSets = new ColumnSets(context.table, context.mapping, conflicts);
    this.transcoder = new Transcoder(context, this.members, this.columnSets, values);
  }

  cut(most: number): Rows | null | undefined {
    const { feed, columnSet } = this;
    const plain = columnSet && this.isSteady ? this.transcoder.cut(columnSet, most) : undefined;
    if (plain) return plain;
    const { text, position, line } = feed;
    const end = feed.findLineEnd();
    if (end === undefined) return undefined;
    feed.checkLength(end - position);
    const rows = this.read(line, text.slice(position, end) + (text[end - 1] === "\n" ? "" : "\n"));
    feed.advance(end, 1);
    return rows;
  }

  alone(row: Rows): Rows {
    if (!row.columnSet?.optional.length) return row;
    this.values.startRow("");
    const present = this.members.read(stringOf(row.raw));
    const columnSet = this.columnSets.exact(present);
    return { ...row, columnSet, data: this.spell(present, columnSet) };
  }

  explain(raw: string): string | undefined {
    return this.members.explain(raw);
  }

  private read(line: number, raw: string): Rows | null {
    // The import records count a line that has a BOM.
    if (BLANK.test(raw)) return raw.startsWith(BOM) ? oneRow(line, raw) : null;
    this.values.startRow(raw);
    const present = this.members.read(raw);
    const { problem } = this.values;
    if (problem) return oneRow(line, raw, "", this.columnSets.exact(present), problem);
    const columnSet = this.columnSets.shared(present);
    [this.isSteady, this.columnSet] = [columnSet === this.columnSet, columnSet];
    return oneRow(line, raw, this.spell(present, columnSet), columnSet);
  }

  private spell(
    present: ReadonlyMap<Column, string | null>,
    { columns, optional }: ColumnSet,
  ): string {
    const cells = columns.map((column) => {
      if (present.has(column)) return present.get(column) ?? null;
      const constant = this.columnSets.fillerOf(column) ?? null;
      return constant && bytesOf(constant);
    });
    if (optional.length > 0) cells.push(optional.map((each) => Number(present.has(each))).join(""));
    return spellRow(cells, PLAIN_CSV);
  }
}
