import { reject } from "@pipewright/cli-kit";
import type { LoadOptions } from "../flags.ts";
import { bytesOf } from "./bytes.ts";

/** How a file spells its cells. */
export interface Dialect {
  readonly delimiter: string;
  /** Empty if there is none. */
  readonly quote: string;
  readonly escape: string;
  /** Without quotes, this stands for NULL. */
  readonly nullText: string;
  /** As in PostgreSQL's text format. */
  readonly hasBackslashes: boolean;
  /** That of most lines. */
  readonly newline: "\n" | "\r\n" | "\r";
  readonly trims: boolean;
}

export const PLAIN_CSV: Dialect = {
  delimiter: ",",
  quote: '"',
  escape: '"',
  nullText: "",
  hasBackslashes: false,
  newline: "\n",
  trims: false,
};

const DELIMITERS = [",", "\t", ";", "|"];
const NEWLINE_SAMPLE_BYTES = 256 * 1024;

export function isTextFormat({ format, copyOptions }: LoadOptions): boolean {
  return format === "text" || copyOptions?.format === "text";
}

/** One for each separator that the flags leave open. `marked` is the one that the file names. */
export function possibleDialects(
  options: LoadOptions,
  sample: string,
  marked: string | undefined,
): Dialect[] {
  const { format, copyOptions: copy = {} } = options;
  const hasBackslashes = isTextFormat(options);
  const quote = hasBackslashes ? "" : (options.quote ?? copy.quote ?? '"');
  const nullText = bytesOf(copy.nullText ?? (hasBackslashes ? "\\N" : ""));
  const isTabbed = format === "tsv" || format === "text";
  const named = options.split || copy.delimiter || (isTabbed ? "\t" : marked);
  const canSeparate = (sign: string): boolean =>
    sign !== quoteOf({ quote }) && !nullText.includes(sign);
  if (named && !canSeparate(named))
    reject(`"${named}" cannot both separate values and be in the quote or the text for NULL`);
  if (nullText.includes(quoteOf({ quote })) || /[\r\n]/.test(nullText))
    reject("the text for NULL cannot have a quote or a line break in it");
  const shared = {
    quote,
    escape: options.escape || copy.escape || quote,
    nullText,
    hasBackslashes,
    newline: newlineOf(sample),
    trims: options.trim,
  };
  return (named ? [named] : DELIMITERS.filter(canSeparate)).map((delimiter) => ({
    ...shared,
    delimiter,
  }));
}

export function newlineOf(sample: string): Dialect["newline"] {
  const ends =
    sample
      .slice(0, NEWLINE_SAMPLE_BYTES)
      .replace(/"[^"]*"/g, "")
      .match(/\r*\n|\r(?!$)/g) ?? [];
  const isMost = (end: string): boolean =>
    2 * ends.filter((each) => each === end).length > ends.length;
  return isMost("\r") ? "\r" : isMost("\r\n") ? "\r\n" : "\n";
}

/** The server always gets CSV, in the input's own separator, so that most rows can go as they are. */
export function quoteOf({ quote }: Pick<Dialect, "quote">): string {
  return quote || '"';
}

/** A row for the server, which it can read in only one way. */
export function spellRow(values: readonly (string | null)[], dialect: Dialect): string {
  const quote = quoteOf(dialect);
  const spell = (value: string | null): string =>
    value === null
      ? dialect.nullText
      : quote + (value.includes(quote) ? value.split(quote).join(quote + quote) : value) + quote;
  return values.map(spell).join(dialect.delimiter) + dialect.newline;
}

/** For a regex, inside brackets or outside. */
export function literal(bytes: string): string {
  return bytes.replace(/\W/g, (sign) => `\\x${sign.charCodeAt(0).toString(16).padStart(2, "0")}`);
}
