import { createPaint, type Io } from "@pipewright/cli-kit";
import type { Columns, DirectSink, Piece } from "@pipewright/log-records";
import {
  createPrettyFormat,
  formatJson,
  formatLogfmt,
  hideFields,
  JsonLinePrinter,
  RawLinePrinter,
  type Row,
  rowOf,
} from "@pipewright/log-records/printing";
import { type FilterOptions, printsRaw } from "../flags.ts";
import { createCsvFormat } from "./csv.ts";
import { createRawPrinter } from "./raw.ts";

export type Printer = (piece: Piece) => void;

export async function createPrinter(options: FilterOptions, io: Io): Promise<Printer> {
  const { fields, withFilename } = options;
  const hidden = options.hide.flat();
  if (printsRaw(options)) return createRawPrinter(io.out, withFilename);

  const format = await chooseFormat(options, io);
  // A record is printed whole at its first piece, however other containers' lines cut into it.
  return ({ record, from }) => {
    const isOnlyBlankLines = record.continues && record.stack === undefined;
    if (from > 0 || isOnlyBlankLines) return;
    const row = rowOf(record, fields, withFilename);
    io.out.text(format(hidden.length > 0 ? hideFields(row, hidden) : row));
  };
}

/** For the outputs that can be written from a line's bytes, with no record made. */
export function createLinePrinter(
  options: FilterOptions,
  io: Io,
  columns: Columns,
): DirectSink | undefined {
  const { output, fields, hide, withFilename } = options;
  if (fields || hide.length > 0 || withFilename) return undefined;
  if (output === "raw") return new RawLinePrinter(io.out);
  return output === "json" ? new JsonLinePrinter(io.out, columns) : undefined;
}

async function chooseFormat(
  { output, fields }: FilterOptions,
  io: Io,
): Promise<(row: Row) => string> {
  switch (output) {
    case "json":
      return formatJson;
    case "csv":
      return createCsvFormat(fields !== undefined);
    case "pretty":
      return createPrettyFormat(createPaint(await io.wantsColor()));
    case "raw":
    case "logfmt":
      return formatLogfmt;
  }
}
