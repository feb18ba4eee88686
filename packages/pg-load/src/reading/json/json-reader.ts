import type { Column } from "../../database/table.ts";
import { BOM, bytesOf, stringOf } from "../bytes.ts";
import { PLAIN_CSV, spellRow } from "../dialect.ts";
import type { ReaderStart } from "../mapping.ts";
import { type ColumnSet, oneRow, type RowReader, type Rows } from "../rows.ts";
import type { UnreadBytes } from "../unread-bytes.ts";
import type { ValueReader } from "../values.ts";
import { ColumnSets, type Upsert } from "./column-sets.ts";
import { MemberReader } from "./members.ts";
import { Transcoder } from "./transcoder.ts";

const BLANK = new RegExp(`^(?:${BOM})?[ \\t\\r]*\\n$`);

/** Reads JSON lines. The transcoder takes those that fit the shape of the rows before them. */
export class JsonReader implements RowReader {
  readonly dialect = PLAIN_CSV;
  readonly header = "";
  private readonly feed: UnreadBytes;
  private readonly members: MemberReader;
  private readonly shapes: ColumnSets;
  private readonly transcoder: Transcoder;
  private shape: ColumnSet | undefined;
  /** Two rows in a row have had the shape, so it is worth setting the transcoder up for it. */
  private isSteady = false;

  constructor(
    head: ReaderStart,
    private readonly values: ValueReader,
    upsert: Upsert | undefined,
  ) {
    this.feed = head.feed;
    this.feed.endLinesInLf();
    this.members = new MemberReader(head, values);
    this.shapes = new ColumnSets(head.table, head.mapping, upsert);
    this.transcoder = new Transcoder(head, this.members, this.shapes, values);
  }

  cut(most: number): Rows | null | undefined {
    const { feed, shape } = this;
    const plain = shape && this.isSteady ? this.transcoder.cut(shape, most) : undefined;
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
    if (!row.shape?.optional.length) return row;
    this.values.startRow("");
    const present = this.members.read(stringOf(row.raw));
    const shape = this.shapes.exact(present);
    return { ...row, shape, data: this.spell(present, shape) };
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
    if (problem) return oneRow(line, raw, "", this.shapes.exact(present), problem);
    const shape = this.shapes.shared(present);
    [this.isSteady, this.shape] = [shape === this.shape, shape];
    return oneRow(line, raw, this.spell(present, shape), shape);
  }

  private spell(
    present: ReadonlyMap<Column, string | null>,
    { columns, optional }: ColumnSet,
  ): string {
    const cells = columns.map((column) => {
      if (present.has(column)) return present.get(column) ?? null;
      const constant = this.shapes.constantOf(column) ?? null;
      return constant && bytesOf(constant);
    });
    if (optional.length > 0) cells.push(optional.map((each) => Number(present.has(each))).join(""));
    return spellRow(cells, PLAIN_CSV);
  }
}
