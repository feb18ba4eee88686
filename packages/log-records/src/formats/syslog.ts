import { type Level, levelOnScale, SCALES } from "../vocabulary/levels.ts";
import { closingQuote, matchAt } from "./characters.ts";
import { type Field, guessField, stringField } from "./field.ts";
import { findPairs } from "./pairs.ts";
import type { Content } from "./parsed-line.ts";
import { splitText } from "./text.ts";

/** A syslog message that still has its `<PRI>`. */
export interface SyslogLine {
  readonly level: Level;
  /** What the program sent, which may be a record of its own. */
  readonly message: string;
  content(): Content;
}

const PRIORITY = /<(\d{1,3})>/y;
const HIGHEST_PRIORITY = 191;
const RFC_5424 = /1 ([^ ]+) ([^ ]+) ([^ ]+) ([^ ]+) ([^ ]+) (?=[-[])/y;
const RFC_5424_FIELDS = ["host", "app", "pid", "msgid"];
const FACILITIES = (
  "kern user mail daemon auth syslog lpr news uucp cron authpriv ftp ntp audit alert clock " +
  "local0 local1 local2 local3 local4 local5 local6 local7"
).split(" ");

export function readSyslog(text: string): SyslogLine | undefined {
  const priority = Number(matchAt(PRIORITY, text, 0)?.[1]);
  if (!(priority <= HIGHEST_PRIORITY)) return undefined;
  const level = levelOnScale(SCALES.syslog, priority % 8);
  const facility = stringField("facility", FACILITIES[priority >> 3] ?? "");
  const rest = text.slice(PRIORITY.lastIndex);

  const header = matchAt(RFC_5424, rest, 0);
  if (!header) {
    const tagEnd = rest[0] === "{" ? -1 : rest.indexOf(": ");
    const content = (): Content => {
      const parts = splitText(rest, undefined);
      return { ...parts, fields: [...parts.fields, facility] };
    };
    return { level, message: tagEnd < 0 ? rest : rest.slice(tagEnd + 2), content };
  }

  const dataEnd = structuredDataEnd(rest, header[0].length);
  const message = rest.slice(dataEnd + 1).replace(/^\ufeff/, "");
  const content = (): Content => {
    const named = RFC_5424_FIELDS.map(
      (key, index): Field => guessField(key, header[index + 2] ?? "-"),
    );
    const pairs = findPairs(`${rest.slice(header[0].length, dataEnd)} ${message}`);
    const fields = [...pairs, ...named.filter((field) => field.text !== "-"), facility];
    return { times: [stringField("time", header[1] ?? "")], message, fields, consumed: [] };
  };
  return { level, message, content };
}

/** Passes `-`, or `[id key="value"][id …]`. */
function structuredDataEnd(text: string, start: number): number {
  if (text[start] === "-") return start + 1;
  let position = start;
  for (; position < text.length; position++) {
    if (text[position] === '"') position = closingQuote(text, position);
    else if (text[position] === "]" && text[position + 1] !== "[") break;
  }
  return position + 1;
}
