// Mirrors src/formats/detect.ts.

import { KIND_BLANK, KIND_INDENTED, KIND_UNSURE, LEVEL_MASK, TIMED } from "../src/line-code";
import {
  at,
  BLANK,
  isDigit,
  OPEN_CURLY,
  OPEN_SQUARE,
  SPACE,
  skip,
  skipSpaces,
  UPPER,
} from "./bytes";
import { allColumns } from "./cells";
import { mayStartCrash } from "./crash";
import { fillText, scanText } from "./header";
import { scanJson } from "./json";
import { cannotRepeat } from "./memo";
import { equalsOfPair, pairsEnd, scanPairs } from "./pairs";

export function scanUnwrapped(start: usize, end: usize): i32 {
  const first = at(start);
  if (first === OPEN_CURLY) return scanJson(start, end);
  if (isDigit(start) || first === OPEN_SQUARE) return scanText(start, end);
  const text = skip(start, BLANK);
  if (text >= end) return KIND_BLANK;
  if (text > start) return scanIndented(start, text, end);

  const equals = inline.always(equalsOfPair(start));
  if (!equals) return mayStartCrash(start, end) ? KIND_UNSURE : scanText(start, end);
  const code = scanPairs(start, equals, end);
  return code & LEVEL_MASK || pairsEnd >= end ? code : KIND_UNSURE;
}

function scanIndented(start: usize, text: usize, end: usize): i32 {
  const wordEnd = skip(text, UPPER);
  const isCapitals = wordEnd > text && at(wordEnd) === SPACE && skipSpaces(start) === text;
  const isPadded =
    isCapitals && (text === start + 1 || isDigit(wordEnd + 1) || at(wordEnd + 1) === OPEN_SQUARE);
  const isJson = at(text) === OPEN_CURLY;
  if (isPadded || isJson || isDigit(text) || at(text) === OPEN_SQUARE) {
    const code = scanText(text, end);
    cannotRepeat();
    if (code === KIND_UNSURE || (code & LEVEL_MASK && (isPadded || isJson || code & TIMED)))
      return code;
  }
  if (allColumns) fillText(start, end, false);
  return KIND_INDENTED;
}
