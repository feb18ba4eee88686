import { isDigit, matchEnd } from "./characters.ts";

/** A bracketed group, or a run of anything up to a space, a tab or a bar. */
export interface Token {
  readonly start: number;
  readonly end: number;
  readonly text: string;
  readonly isGroup: boolean;
  /** Holds a time of day, or starts like a date or an epoch. */
  readonly isTime: boolean;
}

const CLOSERS: Record<string, string> = { "[": "]", "(": ")", "<": ">", "{": "}" };
const RUN = /[^ \t|]*/y;
const CLOCK = /\d:\d\d:\d\d/;
const DATE_OR_EPOCH =
  /\d{4}[-/.]\d\d[-/.]\d\d(?!\d)|\d{8}[T_ -]\d\d:?\d\d|\d{6} \d{6}(?!\d)|1\d{9}(?:\d{3}){0,3}(?![\w-])/y;

export function readToken(line: string, start: number): Token {
  const closed = groupEnd(line, start);
  const isGroup = closed > 0;
  const end = isGroup ? closed : matchEnd(RUN, line, start);
  const text = line.slice(start, end);
  const isTime =
    (isGroup || isDigit(text[0])) &&
    (CLOCK.test(text) || matchEnd(DATE_OR_EPOCH, line, isGroup ? start + 1 : start) >= 0);
  return { start, end, text, isGroup, isTime };
}

/** Where the group that opens at `start` ends, or -1 if there is none or it never closes. */
export function groupEnd(line: string, start: number): number {
  const opener = line[start] ?? "";
  const closer = CLOSERS[opener];
  if (!closer) return -1;
  for (let position = start, depth = 0; position < line.length; position++) {
    if (line[position] === opener) depth++;
    else if (line[position] === closer && --depth === 0) return position + 1;
  }
  return -1;
}

const DELIMITER = / *(?:[\t|]|- )/y;

/** Whether a tab, a bar or a lone dash comes next, as between the columns of a header. */
export function isDelimited(line: string, position: number): boolean {
  return matchEnd(DELIMITER, line, position) >= 0;
}
