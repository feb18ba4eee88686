import { createPaint, type Io } from "@pipewright/cli-kit";
import type { DirectSink, KernelColumns, Piece } from "@pipewright/log-records";
import {
  createPrettyFormat,
  formatJson,
  formatLogfmt,
  hideBookkeeping,
  hideFields,
  JsonLinePrinter,
  RawLinePrinter,
  type Row,
  RowLinePrinter,
  rowOf,
} from "@pipewright/log-records/printing";
import { readsJournal } from "@pipewright/sources";
import { type FilterOptions, printsRaw } from "../flags.ts";
import { createCsvFormat } from "./csv.ts";
import { createRawPrinter } from "./raw.ts";

export interface RecordPrinter {
  print(piece: Piece): void;
  /** For the outputs that can be written from a line's bytes, with no record made. It may add columns. */
  createDirect(columns: KernelColumns): DirectSink | undefined;
}

export async function createPrinter(options: FilterOptions, io: Io): Promise<RecordPrinter> {
  const { output, fields, hide, withFilename } = options;
  if (printsRaw(options)) {
    return {
      print: createRawPrinter(io.out, withFilename),
      createDirect: () => (withFilename ? undefined : new RawLinePrinter(io.out)),
    };
  }

  const format = await chooseFormat(options, io);
  const printRow = (row: Row): void =>
    io.out.text(format(hide.length > 0 ? hideFields(row, hide) : row));
  return {
    // A record is printed whole at its first piece, however other containers' lines cut into it.
    print({ record, from }) {
      const isOnlyBlankLines = record.continues && record.stack === undefined;
      if (from === 0 && !isOnlyBlankLines && !record.isBanner)
        printRow(rowOf(record, fields, withFilename));
    },
    createDirect(columns) {
      if (fields) return undefined;
      return output === "json" && hide.length === 0 && !withFilename
        ? new JsonLinePrinter(io.out, columns)
        : new RowLinePrinter(printRow, columns, withFilename);
    },
  };
}

async function chooseFormat(options: FilterOptions, io: Io): Promise<(row: Row) => string> {
  const { output, fields } = options;
  switch (output) {
    case "json":
      return formatJson;
    case "csv":
      return createCsvFormat(fields !== undefined);
    case "pretty": {
      const format = createPrettyFormat(createPaint(await io.wantsColor()));
      return readsJournal(options) && !fields ? (row) => format(hideBookkeeping(row)) : format;
    }
    case "raw":
    case "logfmt":
      return formatLogfmt;
  }
}
