import { ANY_DIGIT } from "../matching/line.ts";
import type { FieldReader } from "../matching/nodes.ts";
import { WordTable } from "../matching/word-table.ts";
import {
  VALUE_GUESSED,
  VALUE_IS_TIME,
  VALUE_QUOTED,
  VALUE_TEXT,
  VALUE_TRIMMED,
} from "../text/syntax-codes.ts";
import { matchTime } from "../time/spellings.ts";
import { LEVEL_WORDS } from "../vocabulary/levels.ts";

export const LEVEL_TABLE = new WordTable(() => LEVEL_WORDS, { letters: "\\w", ignoresCase: true });

/** What the patterns of layouts may call. */
export const READERS: Readonly<Record<string, FieldReader>> = {
  time: (line, at) => matchTime(line, at)?.at ?? -1,
  level: (line, at) => LEVEL_TABLE.at(line, at)?.end ?? -1,
};

export type FieldType = readonly [pattern: string, flags?: number];

const IN_QUOTES = '[^"\\\\]*(?:\\\\[^][^"\\\\]*)*';
const TARGET = '(?<method>[A-Z]+) (?<path>[^ "\\\\]+(?:\\\\[^ ][^ "\\\\]*)*)';
const ISO = "\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d";
const NUMBER = "\\d+(?:\\.\\d+)?";
const UNIT = "[a-z\xc2\xb5\xce\xbc]+";
const THROWN = "(?=:(?: |$)|$| \\[\\w+\\]:)(?<=Error|Exception)";
const ROTATIONS = [`.${ANY_DIGIT}`, `-${ANY_DIGIT.repeat(8)}`]
  .flatMap((mark) => [mark, `${mark}.gz`])
  .concat("");
const LOG_ENDINGS = [".log", ".out", ".err", ".jsonl", "syslog", "messages", "_log"].flatMap(
  (ending) => ROTATIONS.map((rotation) => ending + rotation),
);

/** These fields know their own spellings. */
export const OWN_TYPES: Readonly<Record<string, FieldType>> = {
  time: ["\\k<time>", VALUE_IS_TIME],
  level: ["\\k<level>"],
  duration: [`(?:\\d+:\\d\\d:\\d\\d(?:\\.\\d+)?|${NUMBER}(?:${UNIT}(?:${NUMBER}${UNIT})*)?)`],
  status: ["\\d{3}(?!\\d)"],
  priority: ["(?:1[0-8]\\d|19[01]|\\d\\d?)"],
};

/** What may follow the colon in `{name:type}`. docs/layouts.md describes each. */
export const FIELD_TYPES: Readonly<Record<string, FieldType>> = {
  number: [`-?${NUMBER}`],
  digits: ["\\d+"],
  uptime: ["\\d{1,9}\\.\\d{3}\\d*"],
  word: ["[^ \\t]+"],
  text: ["[^ \\t]+", VALUE_TEXT],
  name: ["(?!\\k<level>[ :\\t])[A-Za-z][\\w.@-]*", VALUE_TEXT],
  rest: [".*", VALUE_TEXT | VALUE_TRIMMED],
  quoted: [IN_QUOTES, VALUE_QUOTED],
  request: [`(?:${TARGET}(?: (?<protocol>[^ "]+))?(?=")|${IN_QUOTES})`, VALUE_TEXT],
  address: ["(?:\\d+\\.\\d+\\.[\\d.:]+|\\[?[\\da-f]*:[\\da-f]*:[\\da-f:.\\]]+)", VALUE_TEXT],
  host: ["(?!(?=[A-Z][A-Z])\\k<level>[ \\t])[\\w.@/-]+(?::+[\\w.]+)*", VALUE_GUESSED],
  tag: ["(?!(?=[A-Z][A-Z]|[Ee]rr|[Ww]arn|[Ff]atal)\\k<level>:)[^ \\t[\\]:]+"],
  // The names of a Deployment's pods end in five characters that Kubernetes draws without vowels.
  pod: ["[a-z][a-z\\d]*(?:-[a-z\\d]+(?=-))*-[bcdfghj-np-tv-xz24-9]{5}", VALUE_TEXT],
  logfile: [`[A-Za-z_./][\\w./-]*(?=:)(?<=${LOG_ENDINGS.join("|")})`, VALUE_TEXT],
  exception: [`[A-Za-z_][\\w$.\\\\]*(?:::\\w+)*${THROWN}`],
  java_exception: [`[a-z][\\w$]*\\.[\\w$.]+${THROWN}`],
  structured_data: [`(?:-|(?=\\[)(?:\\[[^\\]"]*(?:"${IN_QUOTES}"[^\\]"]*)*\\])*)`],
  syslog_time: ["(?=[A-Z][a-z][a-z] [ \\d])\\k<time>", VALUE_IS_TIME],
  long_time: ["(?=[A-Za-z][^ ]+ \\d\\d?, \\d)\\k<time>", VALUE_IS_TIME],
  day_month_time: ["(?=\\d\\d? [A-Z][a-z][a-z] \\d\\d:)\\k<time>", VALUE_IS_TIME],
  dmesg_time: [
    `(?=[A-Z][a-z][a-z] [A-Z][a-z][a-z] [ \\d]\\d [\\d:]{8} \\d{4}\\] [^[]|${ISO},\\d{6}[+-])\\k<time>`,
    VALUE_IS_TIME,
  ],
  digits_time: ["(?=\\d{8})\\k<time>", VALUE_IS_TIME],
  iso_time: [`(?=${ISO})\\k<time>`, VALUE_IS_TIME],
  offset_time: [`(?=${ISO}[.,\\d]*[+-])\\k<time>`, VALUE_IS_TIME],
  nano_time: [`(?=${ISO}\\.\\d{9}Z)\\k<time>`, VALUE_IS_TIME],
};
