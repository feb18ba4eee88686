// Lines among the rows that are no data: the headers of files that were joined, and the end of a dump.

import { foldName } from "../../database/table.ts";
import { BOM, bytesOf, textOf } from "../bytes.ts";
import { literal } from "../dialect.ts";
import type { ReaderContext } from "../mapping.ts";
import type { UnreadBytes } from "../unread-bytes.ts";
import type { ValueReader } from "../values.ts";
import type { ParsedRow } from "./cells.ts";
import type { CsvLayout } from "./layout.ts";
import { namesIn } from "./sample.ts";

const SEPARATOR_LINE = new RegExp(`^(?:${BOM})?sep=.[\\r\\n]+$`);
const END_MARKER = /^\\\.[\r\n]+$/;

export class NonRows {
  isPastEnd = false;
  private readonly feed: UnreadBytes;
  /** Those that a later header may have. */
  private readonly known: ReadonlySet<string>;
  private readonly suspect: RegExp;
  private readonly names: readonly string[];
  /** In a single column, a value may well be the column's name, or a \. */
  private readonly isOneColumn: boolean;

  constructor(
    private readonly layout: CsvLayout,
    { feed, table, options, io }: ReaderContext,
    private readonly values: ValueReader,
  ) {
    const isAllData = !options.header && !options.skipHeader && io.sourceOf("header") !== undefined;
    this.feed = feed;
    this.names = foldedNames(layout.names);
    this.known = new Set(isAllData ? [] : [...this.names, ...table.names.map(foldName)]);
    this.isOneColumn = layout.places.length === 1;
    this.suspect = new RegExp(`^(?:${this.suspectStart})`);
  }

  /** The source of a regex for how such a line may start. */
  get suspectStart(): string {
    const { dialect } = this.layout;
    const quote = dialect.quote ? `${literal(dialect.quote)}?` : "";
    const anyCase = (sign: string): string =>
      `(?:${[...new Set([sign.toLowerCase(), sign.toUpperCase()])].map((each) => literal(bytesOf(each))).join("|")})`;
    const spelt = [...this.known].filter(Boolean).map((name) => Array.from(name, anyCase).join(""));
    const delimiter = literal(dialect.delimiter);
    const header = `[ ${literal(dialect.quote)}${delimiter}]*(?:${spelt.join("|")})[ ${literal(dialect.quote)}]*[${delimiter}\\r\\n]`;
    const mark = this.isOneColumn ? `[^\\r\\n]*${literal(BOM)}` : literal(BOM);
    return `${quote}(?:${mark}|sep=)${spelt.length > 0 ? `|${header}` : ""}`;
  }

  /** Also says why, and may give the row a problem. */
  leavesOut(row: ParsedRow, raw: string): boolean {
    const { feed, layout, isOneColumn } = this;
    if (this.isPastEnd) {
      feed.warn("this follows the \\. that ends the rows, so it is left out with all after it");
      return true;
    }
    if (END_MARKER.test(raw)) {
      const [place] = layout.places;
      const mayBeText = isOneColumn && typeof place === "object" && place.kind === "text";
      this.isPastEnd = layout.dialect.hasBackslashes || !mayBeText;
      if (!this.isPastEnd)
        feed.warn("\\. is loaded as text; if it ends a dump, give --format text");
      return this.isPastEnd;
    }
    if (!this.suspect.test(raw)) return false;
    // With more columns, two rows that have run together have too many values.
    if (isOneColumn && row.cells[0]?.includes(BOM))
      feed.warn(
        "a BOM is loaded inside this value; if files were joined, the first lacks its last line end",
      );
    if (!SEPARATOR_LINE.test(raw) || isOneColumn) return this.isHeader(row);
    feed.warn("a sep= line among the rows is left out");
    return true;
  }

  private isHeader(row: ParsedRow): boolean {
    const { names, known, feed } = this;
    const first = row.cells.find(Boolean);
    if (!first || !known.has(foldName(textOf(first)))) return false;
    const own = foldedNames(namesIn(row));
    if (own.join("\n") !== names.join("\n")) {
      this.tellOfOtherHeader(own);
      return false;
    }
    const [place] = this.layout.places;
    const isLoaded = names.length === 1 && typeof place === "object" && place.kind === "text";
    feed.warn(
      isLoaded
        ? "this may be the header again, but it is loaded, since there is only one column"
        : "the header comes again; it is left out, here and wherever else it comes",
    );
    return !isLoaded;
  }

  /** For a row that is not the first header again. Only one that is sure to be a header is bad. */
  private tellOfOtherHeader(cells: readonly string[]): void {
    const count = new Set(cells.filter((cell) => this.known.has(cell))).size;
    if (count < 2 || 2 * count < cells.length) return;
    if (this.names.length === 0)
      this.feed.warn(
        "this looks like a header, but it is taken for a row; to leave headers out, give --header or --skip-header",
      );
    else if (count < cells.length)
      this.feed.warn("this may be a header with other columns, but it is taken for a row");
    else
      this.values.problem ??=
        "this looks like a header with other columns; load each file by itself";
  }
}

/** A spreadsheet may end a row with cells that are empty. */
function foldedNames(names: readonly string[]): string[] {
  return names.slice(0, names.findLastIndex(Boolean) + 1).map(foldName);
}
