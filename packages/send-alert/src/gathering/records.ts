import { createHash } from "node:crypto";
import { stripVTControlCharacters } from "node:util";
import { createPaint, defaultsOf, escapeControls, type Io } from "@pipewright/cli-kit";
import {
  buildSelection,
  Collector,
  inputFlags,
  type LineSink,
  type LogRecord,
  Logs,
  selectorFlags,
} from "@pipewright/log-records";
import {
  createPrettyFormat,
  hideBookkeeping,
  isBookkeeping,
  rowOf,
} from "@pipewright/log-records/printing";
import { MOST_CHARACTERS } from "../alert/alert.ts";
import { likenessOf, shorten } from "../alert/fitting.ts";
import type { AlertOptions } from "../flags.ts";
import type { InputRecord } from "./digest.ts";
import { checkStatusOf, traitsOf } from "./traits.ts";

const JSON_START = /^\{\s*"/;
const FROM_THE_JOURNAL = /"(?:__REALTIME_TIMESTAMP|__CURSOR|_BOOT_ID|_SYSTEMD_UNIT)" ?:/;
const PAIRS_FROM_THE_JOURNAL = /^time=.* (?:__CURSOR|_BOOT_ID)=/;
const LONGEST_KEY = 1000;

const pretty = createPrettyFormat(createPaint(false));

/** Reads standard input as the log tools do, so that a stack trace stays with its record. */
export async function readRecords(
  { encoding, maxLine, redact }: AlertOptions,
  io: Io,
  onInput: (() => void) | undefined,
  take: (raw: string, read: () => InputRecord) => void,
): Promise<void> {
  // Only the time of day is ever shown, so the order of a date needs no warning.
  const options = {
    ...defaultsOf({ ...selectorFlags, ...inputFlags }),
    encoding,
    maxLine,
    redact,
    dateOrder: "mdy" as const,
  };
  const selection = buildSelection(options, io);
  const collecting = { selection, wantsWhole: true, keepsUnmatched: false, keepsTime: false };
  const collector = new Collector(collecting, ({ record, from }) => {
    const raw = from === 0 ? record.text : "";
    if (raw.trim()) take(raw, () => readingOf(record, raw));
  });
  const sink: LineSink = {
    take(batch) {
      if (batch.count > 0) onInput?.();
      collector.take(batch);
    },
    release: () => collector.release(),
    ready: () => undefined,
    isDone: false,
    firstPendingLine: undefined,
  };
  await new Logs(options, { ...io, operands: [] }).read({
    columns: selection.columns,
    readsAtOnce: false,
    writesAtEnd: false,
    sinkFor: () => sink,
    onCaughtUp() {},
  });
  collector.release();
}

function readingOf(record: LogRecord, raw: string): InputRecord {
  const isJson =
    !record.continues &&
    raw.includes("{") &&
    (JSON_START.test(raw) || JSON_START.test(record.unwrappedText));
  const isEntry = (isJson ? FROM_THE_JOURNAL : PAIRS_FROM_THE_JOURNAL).test(raw);
  const text = withoutControls(
    shorten(((isJson || isEntry) && readable(record, isEntry)) || raw, MOST_CHARACTERS),
  );
  const time = record.continues ? undefined : record.time;
  const check = checkStatusOf(record, raw);
  // A repeat may differ in its time and in the journal's bookkeeping. A check's changes keep their order.
  const fields = (time === undefined ? [] : record.otherFields)
    .filter(({ key }) => !isEntry || !(isBookkeeping(key) || key === "pid"))
    .map((field) => `${field.key}=${field.text}`);
  const key =
    time === undefined || check
      ? text.trimEnd()
      : [likenessOf(text), record.level, record.message, record.stack, ...fields].join("\n");
  return {
    text,
    time,
    check,
    key: key.length > LONGEST_KEY ? createHash("sha256").update(key).digest("hex") : key,
    traits: () => traitsOf(record, text, check),
  };
}

function readable(record: LogRecord, isEntry: boolean): string {
  const row = rowOf(record, undefined, false);
  const columns = [...(isEntry ? hideBookkeeping(row) : row)].filter(
    ([name, field]) =>
      field && field.text !== (name === "level" ? "unknown" : field.type === "literal" && "null"),
  );
  // The format has escaped the colours within the fields.
  const text = pretty(new Map(columns)).replace(/\\x1b\[[\d;]*m/g, "");
  return text.trim() && text;
}

/** Without colours or other controls. One blank line at the end stays, as it parts a report's paragraphs. */
function withoutControls(text: string): string {
  const lines = stripVTControlCharacters(text).split(/\r?\n/);
  const length = lines.findLastIndex((line) => line.trim()) + 1;
  const shown = lines.slice(0, length).map((line) => escapeControls(line.trimEnd()));
  return shown.join("\n") + (lines.length - length > 1 ? "\n" : "");
}
