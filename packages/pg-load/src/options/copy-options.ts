// --copy-options is read here and never passed on as SQL. Batches must be cut by the rules that the
// server will use, and a HEADER that reached it would drop a row of every batch.

import { reject, type ValueType } from "@pipewright/cli-kit";
import { parseEncoding } from "@pipewright/sources";
import { columnNames } from "./column-names.ts";

interface CopyOptions {
  format?: "csv" | "text";
  delimiter?: string;
  quote?: string;
  escape?: string;
  nullText?: string;
  encoding?: string;
  header?: boolean | "match";
  forceNull?: string[];
  forceNotNull?: string[];
}

const BACKSLASHED: Record<string, string> = {
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
};

/** The escapes that SQL's E'…' and COPY's text format share. A number gives the byte. */
export function withoutBackslashes(value: string): string {
  return value.replace(
    /\\(?:([0-7]{1,3})|x([\dA-Fa-f]{1,2})|(.))/gs,
    (_, octal?: string, hex?: string, sign = "") =>
      sign
        ? (BACKSLASHED[sign] ?? sign)
        : String.fromCharCode(Number.parseInt(octal ?? hex ?? "", octal ? 8 : 16) & 0xff),
  );
}

/** The text that a constant of SQL stands for: 'a', E'\x61', U&'\0061' or $$a$$. */
function parseSqlString(token: string): string | undefined {
  const [, prefix, inside] = /^(E|U&)?'(.*)'$/is.exec(token) ?? [];
  if (inside === undefined) return /^(\$\w*\$)(.*)\1$/s.exec(token)?.[2];
  const pieces = !prefix
    ? /''/g
    : prefix.length === 1
      ? /''|\\u([\dA-Fa-f]{4})|\\U00([01][\dA-Fa-f]{5})|(?:\\[^uU][\dA-Fa-f]{0,2})+/gs
      : /''|\\([\dA-Fa-f]{4})|\\\+([01][\dA-Fa-f]{5})|\\\\/g;
  return inside.replace(pieces, (piece, short, long) => {
    if (piece === "''") return "'";
    const code = Number.parseInt(short ?? long, 16);
    if (code <= 0x10ffff) return String.fromCodePoint(code);
    return Buffer.from(
      withoutBackslashes(Buffer.from(piece).toString("latin1")),
      "latin1",
    ).toString();
  });
}

/** Empty for none. */
export const character: ValueType<string> = {
  name: "CHARACTER",
  parse(given) {
    const text = /^(?:\\t|tab)$/i.test(given)
      ? "\t"
      : (parseSqlString(given) ?? withoutBackslashes(given));
    return text.length <= 1 && text <= "\x7f" && !/[\r\n\0\da-z]/i.test(text)
      ? text
      : reject(`"${given}" is not one ASCII sign; write it like ';' or '\\t'`);
  },
};

const TOKEN =
  /E'(?:[^'\\]|\\.|'')*'|(?:U&)?'(?:[^']|'')*'|(\$\w*\$).*?\1|"(?:[^"]|"")+"|[\w$\u0080-\uffff]+|\S/gis;
const KEYWORD = /^(?:csv|format|delimiter|quote|escape|null|encoding|header|force(?:_\w+)?)$/i;
const KNOWN = "CSV, FORMAT, DELIMITER, QUOTE, ESCAPE, NULL, ENCODING, HEADER or FORCE [NOT] NULL";

/** Both of COPY's ways to write them: `CSV NULL AS 'x'` and `(FORMAT csv, NULL 'x')`. */
export const copyOptions: ValueType<CopyOptions> = {
  name: "OPTIONS",
  parse(text) {
    const tokens = [...(text.match(TOKEN) ?? [])];
    const takes = (pattern: RegExp): boolean =>
      pattern.test(tokens[0] ?? "") && tokens.shift() !== undefined;
    const value = (): string => {
      takes(/^as$/i);
      return (
        parseSqlString(tokens.shift() ?? "") ?? reject(`"${text}" lacks a value in single quotes`)
      );
    };
    const names = (): string[] => {
      const isList = takes(/^\($/);
      const found: string[] = [];
      do found.push(...columnNames.parse(tokens.shift() ?? ""));
      while ((isList || !KEYWORD.test(tokens[1] ?? "")) && takes(/^,$/));
      return found;
    };

    const options: CopyOptions = {};
    while (tokens.length > 0) {
      if (takes(/^(?:with|[(),])$/i)) continue;
      if (takes(/^csv$/i)) options.format = "csv";
      else if (takes(/^format$/i)) {
        const isText = takes(/^'?text'?$/i);
        if (!isText && !takes(/^'?csv'?$/i)) reject("FORMAT must be csv or text");
        options.format = isText ? "text" : "csv";
      } else if (takes(/^delimiter$/i)) options.delimiter = character.parse(value());
      else if (takes(/^quote$/i)) options.quote = character.parse(value());
      else if (takes(/^escape$/i)) options.escape = character.parse(value());
      else if (takes(/^null$/i)) options.nullText = value();
      else if (takes(/^encoding$/i)) options.encoding = parseServerEncoding(value());
      else if (takes(/^header$/i))
        options.header = takes(/^'?match'?$/i)
          ? "match"
          : takes(/^'?(?:true|on|1)'?$/i) || !takes(/^'?(?:false|off|0)'?$/i);
      else if (takes(/^force_not_null$/i)) options.forceNotNull = names();
      else if (takes(/^force_null$/i)) options.forceNull = names();
      else if (takes(/^force$/i)) {
        const key = takes(/^not$/i) ? "forceNotNull" : "forceNull";
        if (!takes(/^null$/i)) reject(`FORCE must be followed by NULL or NOT NULL`);
        options[key] = names();
      } else reject(`cannot use ${tokens[0]}; use ${KNOWN}`);
    }
    return options;
  },
};

/** PostgreSQL's own names, where they are not the usual ones. */
const SERVER_ENCODINGS: Record<string, string> = {
  unicode: "utf-8",
  uhc: "euc-kr",
  latin7: "iso-8859-13",
  latin8: "iso-8859-14",
  latin9: "iso-8859-15",
  koi8r: "koi8-r",
  koi8u: "koi8-u",
  win866: "ibm866",
};

export function parseServerEncoding(name: string): string {
  const usual = name.replace(/^win(?=\d)/i, "windows-").replaceAll("_", "-");
  return parseEncoding(SERVER_ENCODINGS[name.toLowerCase()] ?? usual);
}
