// Where a level word counts in a text header. Shared with the scanner; the low bits hold the level.

/** In capitals only. */
export const NEEDS_CAPITALS = 1 << 3;
/** Only with a colon after it. */
export const NEEDS_COLON = 1 << 4;
/** Only in square brackets. */
export const NEEDS_BRACKETS = 1 << 5;
/** Not where it reads as the start of a sentence: "Alert sent to ops". */
export const STARTS_SENTENCES = 1 << 6;
/** Never: it is a level only as the value of a level key. */
export const VALUE_ONLY = 1 << 7;
/** No level, but a label that ties its line to the record above. */
export const CONTINUES = 1 << 8;
