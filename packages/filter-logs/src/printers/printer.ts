import { createPaint, type Io } from "@pipewright/cli-kit";
import type { Piece } from "@pipewright/log-records";
import {
  createPrettyFormat,
  formatLogfmt,
  type Row,
  rowOf,
} from "@pipewright/log-records/printing";
import type { FilterOptions } from "../flags.ts";
import { createCsvFormat } from "./csv.ts";
import { formatJson } from "./json.ts";
import { createRawPrinter } from "./raw.ts";

export type Printer = (piece: Piece) => void;

export async function createPrinter(options: FilterOptions, io: Io): Promise<Printer> {
  const { output, fields, withFilename } = options;
  if (output === "raw" && !fields) return createRawPrinter(io.out, withFilename);

  const format = await chooseFormat(options, io);
  // A record is printed whole at its first piece, however other containers' lines cut into it.
  return ({ record, from }) => {
    const isOnlyBlankLines = record.continues && record.stack === undefined;
    if (from === 0 && !isOnlyBlankLines) io.out.text(format(rowOf(record, fields, withFilename)));
  };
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
    // Raw bytes have no columns to pick, so --fields alone prints logfmt.
    case "raw":
    case "logfmt":
      return formatLogfmt;
  }
}
