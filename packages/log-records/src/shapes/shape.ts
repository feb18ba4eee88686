// The first step from a message to its pattern: whatever looks like a value is masked.
//
// Messages that the kernel gives one fingerprint must get one shape here. So a run of letters and
// digits that has a digit is always masked, as is the plain value after `=`, and no rule may depend
// on what either held.

import { DURATION_UNITS } from "@pipewright/cli-kit";
import { CALENDAR_WORDS } from "../vocabulary/calendar.ts";

export const WILDCARD = "<*>";
export const LONGEST_MESSAGE = 4096;
const MOST_WORDS = 80;
const LONGEST_SHAPE = 1000;

/** Stands for the wildcard while the rules run, since it is one character and no punctuation. */
const V = "\x1a";
const WORD = "\\w\\u00c0-\\u024f";
const UNITS = [...DURATION_UNITS.keys(), "[kKMGTP]i?[Bb](?:/s|ps)?", "[kKMG]Hz", "B", "bytes?"];

interface MaskRule {
  /** Any match holds one of these, and looking for them costs far less than the pattern does. */
  readonly signs: readonly string[];
  readonly pattern: RegExp;
  readonly replacement: string;
}

function rule(signs: string, source: string, replacement = V): MaskRule {
  return { signs: [...signs], pattern: new RegExp(source, "g"), replacement };
}

function apply(rules: readonly MaskRule[], text: string): string {
  let result = text;
  for (const { signs, pattern, replacement } of rules)
    if (signs.some((sign) => result.includes(sign))) result = result.replace(pattern, replacement);
  return result;
}

const QUERY = `(?:\\?[^\\s"'<>]*)?`;

const VALUES = [
  // A quoted cause is part of the message.
  rule('"', '\\b(err|error|reason|cause|exception)="((?:[^"\\\\]|\\\\.)*)"', "$1: $2"),
  // What follows `=`: a quoted text, or a word.
  rule("=", `=(?:"(?:[^"\\\\]|\\\\.)*"|'[^']*'|[^\\s,;()[\\]{}<>|"'=&]+)`, `=${V}`),
  // URLs.
  rule(":", `(?<![${WORD}+.-])[${WORD}+.-]+://[^\\s"'<>()[\\]]*[^\\s"'<>()[\\].,;:]`),
  // Paths: from the root, a drive or a dot, or with two slashes.
  rule(
    "/\\",
    `(?<![${WORD}/.~\\\\])(?!(?<=<)/\\w+>)(?:[A-Za-z]:\\\\|\\\\\\\\|[.~]{0,2}/)[^\\s"'<>()[\\]{},;:=?]+${QUERY}`,
  ),
  rule("/", `(?<=^|[ "'])/(?:\\?[^\\s"'<>]*|(?=$|["']| HTTP))`),
  rule("/", `(?<![${WORD}/.-])[${WORD}.-]+/[${WORD}.-]+/[${WORD}/.-]*${QUERY}`),
];

const NAME = new RegExp(`[${WORD}]+(?:(?:\\.|[@$%+~-]{1,3})[${WORD}]+)*`, "g");
const LITERAL = /^(?:true|false|null|nil|undefined|NaN)$/i;
const HEX = /^(?:[a-f]{8,}|[A-F]{8,})$/;
const HOST_OR_ADDRESS = /@[^@]*\.|\.[\w-]+\.[a-z]+$|\.(?:com|net|org|io|local|internal)$/;

function maskName(name: string): string {
  if (/\d/.test(name) || LITERAL.test(name) || HEX.test(name)) return V;
  return name.includes(".") && HOST_OR_ADDRESS.test(name) ? V : name;
}

/** An access log's message, of which the start of the path is all that tells one from another. */
const REQUEST =
  /^([A-Z]+) (?=\/)((?:\/[\w.-]{1,80}(?=[/? ])){0,2})(?:\/(?=[? ])|(\/[^? ]+))?(?:\?\S*)? HTTP\/[\d.]+$/;

const DATE_WORDS = new RegExp(
  `\\b[A-Z][A-Za-z]{1,8}\\b(?=,? (?:[A-Z][a-z]{2} )?${V})|(?<=${V}[ /-])[A-Z][A-Za-z]{1,8}\\b`,
  "g",
);

const JOINS = [
  // Parts of a hardware or IPv6 address that happen to have no digit.
  rule(
    ":",
    `\\b(?:[a-fA-F]{2}:|[a-f]{4}:)+(?=:?${V})|(?<=${V}::?)(?:[a-fA-F]{2}|[a-f]{4})\\b(?::(?:[a-fA-F]{2}|[a-f]{4})\\b)*`,
  ),
  // A name that a port or a line number follows, and a range of names.
  rule(
    ":[",
    `(?<![\\w.-])[\\w-]+(?:(?:\\.[\\w-]+)*\\.[a-z]+:${V}|(?<=-)\\[${V}\\])|\\blocalhost:${V}`,
  ),
  // Signs and units.
  rule(V, `(?<![${WORD}${V}])(?:[-+~$#]|::|<(?=${V} ))${V}`),
  rule(V, `${V}(?:%| (?:${UNITS.join("|")})(?![\\w=(-]))`),
  // An empty value is still a value.
  rule("=", `(?<=\\w)=(?=[,;]|$| \\w+=)`, `=${V}`),
  rule("(", `(?<![${WORD}])\\(\\)`, `(${V})`),
  rule("[", "\\[\\]", `[${V}]`),
  // So are the stars that stand for one, and the parts of an object that is one.
  rule("*{", `(?<=${V} )\\*{2,}|(?<!\\S)\\*{2,}(?= ${V})|${V}\\{[^{}]*\\}`),
  // Values that stand together, as in a list, an address or a date, count as one.
  rule(V, `${V}(?:(?:[-,:/#|_.+*@\\\\]{0,3}|[,;]? )${V}| ?\\(${V}\\))+`),
  rule(V, `${V}(?:,? ${V}| ?\\(${V}\\))+`),
];

/** The first line of a message, with `<*>` for its values and one space between its words. */
export function shapeOf(message: string): string {
  let text = (/\S[^\r\n]*/.exec(message.slice(0, LONGEST_MESSAGE))?.[0] ?? "").replace(
    /\s{2,}|[^\S ]/g,
    " ",
  );
  const [, method, endpoint = "", more] = REQUEST.exec(text) ?? [];
  if (method)
    return `${method} ${endpoint.replace(NAME, maskName) || "/"}${more ? `/${V}` : ""}`.replaceAll(
      V,
      WILDCARD,
    );
  text = apply(VALUES, text).trimEnd().replace(NAME, maskName);
  if (text.includes(V))
    text = text.replace(DATE_WORDS, (word) => (CALENDAR_WORDS.has(word.toLowerCase()) ? V : word));
  text = apply(JOINS, text);
  const words = text.slice(0, LONGEST_SHAPE).split(" ", MOST_WORDS + 1);
  if (words.length > MOST_WORDS || text.length > LONGEST_SHAPE) words[words.length - 1] = V;
  return words.join(" ").replaceAll(V, WILDCARD);
}
