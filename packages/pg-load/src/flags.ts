import {
  choice,
  count,
  countWithin,
  defineCommand,
  file,
  group,
  listenFlag,
  type Options,
  option,
  sizeUpTo,
  text,
  timerLength,
  timerLengthFrom,
  toggle,
} from "@pipewright/cli-kit";
import { encodingFlag } from "@pipewright/sources";
import { columnMapping, columnNames } from "./options/column-names.ts";
import { character, copyOptions } from "./options/copy-options.ts";

const MOST_WORKERS = 64;
const LARGEST_MAX_ROW = 128 * 1024 * 1024;

export const command = defineCommand({
  name: "pg-load",
  summary: "load CSV, TSV or JSON lines into PostgreSQL, every row exactly once",
  operands: "--table NAME [FILE]",
  description: [
    "Streams FILE or standard input into a table by parallel COPY. The format, the separator, gzip " +
      "and UTF-16 are told by content. It prints one JSON line: rows, skipped, rejected and duration_ms.",
    "Batches are committed in the order of the input. So when a load stops, the rows up to some line " +
      "are in, and none after it.",
  ],
  examples: [
    [
      "pg-load --table readings --header readings.csv",
      "Load a file whose header names the columns",
    ],
    ["pg-load --table readings --import-id may may.csv.gz", "Make a load safe to repeat"],
    ["pg-load --table readings --rejects bad.csv readings.csv", "Set the bad rows aside"],
    ["pg-load --table prices --header --replace prices.csv", "Swap the content, all or nothing"],
    ["filter-logs -f -o json app.log | pg-load --table logs --rest fields", "Load a live stream"],
  ],
  exitStatuses: {
    0: "Every row is in",
    1: "A row was bad",
    2: "The usage, the connection, the table or the input was wrong",
  },
  flags: {
    ...group("Where to", {
      connection: option(text("URL"), {
        help: "A postgres:// URL or key=value pairs. Else $DATABASE_URL, or the PG* variables",
        secret: true,
      }),
      dbName: option(text("NAME"), { help: "The database, in place of the connection's" }),
      schema: option(text("NAME"), { help: "The table's schema, in place of the search path" }),
      table: option(text("NAME"), { short: "t", help: "The table" }),
      columns: option(columnNames, {
        help: "The columns that the input has, in order. With --header or JSON, the only ones to load",
      }),
      columnMapping: option(columnMapping, {
        help: "Load the header's or JSON's name a into the column b, as in a:b,c:d; implies --header",
      }),
      rest: option(text("COLUMN"), {
        help: "Put the keys that the table has no column for into this jsonb column",
      }),
    }),
    ...group("The input", {
      file: option(file, { help: "The same as FILE" }),
      format: option(choice("FORMAT", ["auto", "csv", "tsv", "json", "jsonl", "text"]), {
        help: "csv, tsv, json (an object a line, also jsonl) or text (PostgreSQL's, with backslashes)",
        default: "auto",
      }),
      header: toggle({ help: "Map the columns by the names in the header" }),
      skipHeader: toggle({ help: "Leave the header out, and map the columns by place" }),
      autoColumnMapping: toggle({ help: "The same as --header" }),
      skipLines: option(count, { help: "Leave out N lines, before any header", default: "0" }),
      headerLineCount: option(countWithin(1, 10_000), {
        help: "The lines before the data, of which the last is the header",
        default: "1",
      }),
      ignoreExtra: toggle({ help: "Leave out the columns and keys that the table does not have" }),
      split: option(character, { help: "The separator, such as ';' or '\\t'" }),
      quote: option(character, {
        help: 'The quote, in place of ". With --no-quote there is none',
        negated: "",
      }),
      escape: option(character, {
        help: "What comes before a quote in a value, in place of a quote",
      }),
      copyOptions: option(copyOptions, {
        help: 'Options of COPY, such as "CSV NULL \'NA\'" or "FORCE_NOT_NULL (note)"',
      }),
      encoding: encodingFlag,
      dateOrder: option(choice("ORDER", ["mdy", "dmy", "ymd"]), {
        help: "How to read a date like 01/02/26: mdy, dmy or ymd",
      }),
      decimal: option(choice("MARK", ["comma", "point"]), {
        help: "Read numbers like 1.234,5 (comma) or 1,234.5 (point)",
      }),
      trim: toggle({ help: "Take away the spaces around values that have no quotes" }),
      limit: option(count, { help: "Stop after N rows of the input; 0 means all", default: "0" }),
      maxRow: option(sizeUpTo(LARGEST_MAX_ROW), {
        help: "Stop at a row that is longer than this",
        default: "16M",
      }),
    }),
    ...group("The rows", {
      importId: option(text("ID"), { help: "Record what is loaded, and load none of it twice" }),
      rejects: option(file, { help: "Write the bad rows to FILE, and load the rest" }),
      onConflict: option(choice("ACTION", ["skip", "update"]), {
        help: "When a row's key is in the table: skip the row, or update the old one",
      }),
      onConflictDoNothing: toggle({ help: "The same as --on-conflict skip" }),
      conflictKey: option(columnNames, {
        help: "The unique columns for that, in place of the primary key",
      }),
      truncate: toggle({ help: "Empty the table, in the transaction of the first batch" }),
      replace: toggle({ help: "Swap the table's content in one transaction" }),
    }),
    ...group("Running", {
      workers: option(countWithin(1, MOST_WORKERS), {
        short: "P",
        help: "Connections that load at once: 2, or 1 where a sequence numbers the rows",
      }),
      batchSize: option(countWithin(1, 1e9), {
        help: "The most rows in a batch",
        default: "100000",
      }),
      flush: option(timerLength, {
        help: "On a live stream, send a batch this long after its first row",
        default: "1s",
      }),
      retries: option(countWithin(0, 1000), {
        help: "Extra tries of a batch after a lost connection or a deadlock",
        default: "6",
      }),
      reportingPeriod: option(timerLengthFrom(0), {
        help: "Report the rows so far on standard error, this often",
      }),
      verbose: toggle({ help: "Say where the rows go, and tell of each batch" }),
      listen: listenFlag,
    }),
  },
  peerFlags: {
    "--skip-batch-errors": "use --rejects FILE, which sets only the bad rows aside",
    "--batch-error-output-dir": "use --rejects FILE",
    "--log-batches": "use --verbose",
    "--batch-byte-size": "a batch ends at 4M, or at --batch-size rows",
    "--buffer-byte-size": "use --max-row for long rows",
  },
});

export type LoadOptions = Options<typeof command.flags>;
