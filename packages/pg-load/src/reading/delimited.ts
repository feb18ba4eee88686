import { counted } from "@pipewright/cli-kit";
import { shown } from "./bytes.ts";
import { createRowParser, type ParsedRow } from "./cells.ts";
import { spellRow } from "./dialect.ts";
import type { Feed } from "./feed.ts";
import type { Layout } from "./layout.ts";
import { plainRowPattern } from "./plain-rows.ts";
import type { Cutter, Rows } from "./rows.ts";
import type { ValueReader } from "./values.ts";

/** One regex call takes this many plain rows. */
const RUN = 32;
/** A regex keeps a stack, and one with many columns takes long to build. */
const MOST_PLAIN_BYTES = 256 * 1024;
const MOST_PLAIN_COLUMNS = 300;

export function cutDelimited(feed: Feed, layout: Layout, values: ValueReader): Cutter {
  const { dialect, places, header } = layout;
  const parse = createRowParser(dialect);
  const columns = places.filter((place) => typeof place === "object");
  const canBePlain = columns.length === places.length && columns.length <= MOST_PLAIN_COLUMNS;
  const pattern = canBePlain ? plainRowPattern(columns, dialect, values) : undefined;
  const steps = pattern
    ? [RUN, 1].map((size) => ({ size, regex: new RegExp(`(?:${pattern}){${size}}`, "y") }))
    : [];
  const fewestCells = places.findLastIndex((place) => place !== "empty") + 1;
  /** PostgreSQL's text format has no other way to write one empty text. */
  const isEmptyLineRow = dialect.hasBackslashes && places.length === 1 && columns[0]?.canBeEmpty;

  const cutPlain = (most: number): Rows | undefined => {
    const { text, position, line } = feed;
    if (feed.unused > Math.min(MOST_PLAIN_BYTES, feed.mostRowBytes)) return undefined;
    let [end, count] = [position, 0];
    for (const { size, regex } of steps) {
      for (regex.lastIndex = end; count + size <= most && regex.test(text); count += size)
        end = regex.lastIndex;
    }
    if (count === 0) return undefined;
    feed.advance(end, count);
    const raw = text.slice(position, end);
    return { line, count, raw, data: raw, columns };
  };

  const spell = ({ cells, problem, lines }: ParsedRow): string => {
    if (problem) {
      const reach = lines > 1 ? `, in a row that takes ${lines} lines` : "";
      values.problem ??= `${problem}${reach}; see --escape and --no-quote`;
    }
    if (cells.length < fewestCells) {
      const missing = places.slice(cells.length).find((place) => typeof place === "object");
      values.problem ??= `missing data for ${missing ? `column "${missing.name}"` : "the last column"}: ${widths(cells)}`;
    }
    if (cells.length > places.length)
      values.problem ??= `extra data after last expected column: ${widths(cells)}`;

    const row: (string | null)[] = [];
    for (const [index, place] of places.entries()) {
      const cell = cells[index] ?? null;
      if (place === "empty" && cell?.trim())
        values.problem ??= `${shown(cell)} is in column ${index + 1}, which has no name${header ? "; to leave it out, give --ignore-extra" : ""}`;
      if (typeof place !== "object") continue;
      if (cell === "\\N" && !dialect.hasBackslashes && place.kind === "text")
        values.warn("\\N is loaded as text; if it stands for NULL, give --format text");
      // A program that puts every value in quotes does so for an empty number too.
      row.push(
        cell === null || (cell === "" && !place.canBeEmpty) ? null : values.read(cell, place),
      );
    }
    return spellRow(row, dialect);
  };

  const widths = (cells: ParsedRow["cells"]): string =>
    `the row has ${counted(cells.length, "value")}, and not ${fewestCells}`;

  /** In a file of one column, a comma may be part of the number. */
  const cellsOf = (raw: string): ParsedRow["cells"] => {
    const cells = parse(raw, 0, true)?.cells ?? [];
    return places.length === 1 ? [cells.join(dialect.delimiter)] : cells;
  };

  return {
    dialect,
    header,
    cut(most) {
      const plain = cutPlain(most);
      if (plain) return plain;
      const { text, position, line } = feed;
      const row = feed.unused > 0 ? parse(text, position, feed.hasEnded) : undefined;
      if (!row) return undefined;
      feed.checkLength(row.end - position);
      const own = text.slice(position, row.end);
      const raw = own.endsWith("\n") || own.endsWith(dialect.newline) ? own : own + dialect.newline;
      values.startRow(raw);
      const rows =
        row.isBlank && !isEmptyLineRow
          ? null
          : { line, count: 1, raw, data: spell(row), columns, problem: values.problem };
      feed.advance(row.end, row.lines);
      return rows;
    },
    explain: (raw) =>
      cellsOf(raw)
        .map((cell, index) => {
          const place = places[index];
          return cell && typeof place === "object" ? values.explain(cell, place) : undefined;
        })
        .find(Boolean),
  };
}
