// The fields of a record that could be a cause: not those that only say again that it failed, or when.

import { childrenOf, type Field, type LogRecord } from "@pipewright/log-records";

const DEEPEST = 8;
const MOST_FIELDS = 200;
const LONGEST_VALUE = 200;

/** A field is left out if any word of its name is one of these, as in `err.type` or `http_status_code`. */
const WORDS = {
  level: "level levelno levelname lvl loglevel severity priority",
  message: "msg message",
  failure:
    "err error errors errno errmsg exc exception fault failure failed panic stack stacktrace traceback",
  status: "status statuscode",
  duration: "duration dur elapsed latency took rt ms msec millis ns nanos seconds secs slow",
  time: "time timestamp ts date datetime realtime monotonic",
};
/** Or if the words of its name end in one of these. */
const ENDINGS = {
  outcome: "code rc result outcome success succeeded ok reason cause retryable stream sqlstate",
  "size, which follows the status": "bytes bytes_sent size length",
  "place in the code, which follows the message":
    "caller line lineno line_number func function func_name code_file",
  time: "at hour minute second day",
  "id of one request":
    "request_id req_id requestid reqid trace_id traceid span_id spanid correlation_id traceparent",
};
/** Names that end like one of those, and are something else. */
const EXCEPTIONS =
  /(?:country|region|area|zip|postal|currency|lang|language|promo|coupon|product|store|carrier)_code$/;
const NO_CAUSE = [
  /^(?:|-|null)$/,
  /^(?:err|error|errored|fail|failed|failure|fatal|stderr)$/i,
  /^\d{4}-\d\d-\d\d|^\d\d:\d\d:\d\d/,
];

const wordsOf = (rows: Record<string, string>): string =>
  Object.values(rows).join(" ").replaceAll(" ", "|");
const LEFT_OUT = new RegExp(
  `(?:^|_)(?:(?:${wordsOf(WORDS)})_|(?:${wordsOf(WORDS)}|${wordsOf(ENDINGS)})$)`,
);
const NOT_A_CAUSE = new RegExp(NO_CAUSE.map(({ source }) => source).join("|"), "i");

export type FieldValues = readonly (readonly [field: string, value: string])[];

/** Remembers what it has found, since records are in several samples and names in many records. */
export class FieldValueReader {
  private readonly known = new Map<LogRecord, FieldValues>();
  private readonly isLeftOut = new Map<string, boolean>();

  read(record: LogRecord): FieldValues {
    const known = this.known.get(record);
    if (known) return known;
    const found = new Map<string, string>();
    for (const field of record.untimedFields) this.visit(field.key, field, 0, found);
    const candidates = [...found];
    this.known.set(record, candidates);
    return candidates;
  }

  private visit(name: string, field: Field, depth: number, found: Map<string, string>): void {
    const { text, type } = field;
    if (found.size >= MOST_FIELDS || found.has(name)) return;
    if (type === "nested" && text[0] === "{") {
      for (const child of depth < DEEPEST ? childrenOf(field) : [])
        this.visit(`${name}.${child.key}`, child, depth + 1, found);
    } else if (text.length <= LONGEST_VALUE && !this.restates(name) && !NOT_A_CAUSE.test(text))
      found.set(name, text);
  }

  private restates(name: string): boolean {
    let isLeftOut = this.isLeftOut.get(name);
    if (isLeftOut === undefined) {
      const words = name
        .replace(/([a-z\d])([A-Z])/g, "$1_$2")
        .toLowerCase()
        .replace(/[^a-z\d]+/g, "_");
      isLeftOut = LEFT_OUT.test(words) && !EXCEPTIONS.test(words);
      this.isLeftOut.set(name, isLeftOut);
    }
    return isLeftOut;
  }
}
