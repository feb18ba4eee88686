import { NODE_CRASH_WORDS } from "../src/scanner/layout";
import {
  at,
  COLON,
  findEither,
  is,
  LETTER,
  SPACE,
  skip,
  startsWith,
  TAB,
  UNDERSCORE,
  WORD,
} from "./bytes";
import { lookUp } from "./table";

/** False only where src/vocabulary/crashes.ts is sure to find no crash. */
export function mayStartCrash(start: usize, end: usize): bool {
  if (!is(start, LETTER | UNDERSCORE)) return false;
  if (lookUp(NODE_CRASH_WORDS, start, skip(start, WORD) - start)) return true;
  let nameEnd = findEither(start, end, SPACE, TAB);
  if (at(nameEnd - 1) === COLON) nameEnd--;
  return startsWith(nameEnd - 5, "Error") || startsWith(nameEnd - 9, "Exception");
}
