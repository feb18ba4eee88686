import { textCell } from "@pipewright/cli-kit";
import type { Field } from "@pipewright/log-records";
import { flatten, formatPairs, type Row } from "@pipewright/log-records/printing";

/** Holds, as logfmt, the fields that the first record did not have. */
const OTHERS_COLUMN = "other_fields";

/** The header comes with the first record. Unless the columns were picked, they are that record's. */
export function createCsvFormat(hasPickedColumns: boolean): (row: Row) => string {
  let columns: Set<string> | undefined;
  return (nested) => {
    const row = hasPickedColumns ? nested : flatten(nested);
    const isFirst = !columns;
    const known = columns ?? new Set(row.keys());
    columns = known;

    const cells = [...known].map((name) => cellOf(row.get(name)));
    if (!hasPickedColumns)
      cells.push(textCell(formatPairs([...row].filter(([name]) => !known.has(name)))));
    const header = isFirst
      ? [...known, ...(hasPickedColumns ? [] : [OTHERS_COLUMN])].map(textCell)
      : undefined;
    // A row of one empty cell would read as a blank line.
    return `${header ? `${header.join(",")}\n` : ""}${cells.join(",") || '""'}\n`;
  };
}

function cellOf(field: Field | undefined): string {
  if (!field || (field.type === "literal" && field.text === "null")) return "";
  return field.type === "number" ? field.text : textCell(field.text);
}
