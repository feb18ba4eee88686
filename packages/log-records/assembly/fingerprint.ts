import {
  at,
  classAt,
  DASH,
  DIGIT,
  EQUALS,
  hashAsNumber,
  is,
  LETTER,
  mix,
  UNDERSCORE,
} from "./bytes";

const ALPHANUMERIC: u32 = LETTER | DIGIT;

/**
 * A hash of 52 bits, never 0, that is blind to the content of each run of letters and digits that
 * has a digit, and of the plain value after each `=`. Lines from one log statement mostly share it.
 */
export function fingerprint(start: usize, end: usize, seed: i32): f64 {
  let hash = mix(0, seed + 1);
  for (let position = start; position < end; ) {
    const first = position;
    let classes: u32 = 0;
    let word: u64 = 0;
    for (; position < end && is(position, ALPHANUMERIC); position++) {
      classes |= classAt(position);
      word = word * 257 + at(position);
    }
    if (position > first)
      hash = mix(hash, classes & DIGIT ? 1 + <u64>((classes & LETTER) !== 0) : word << 2);
    if (position >= end) break;

    const sign = at(position++);
    const value = position;
    // The dash, the dot and the slash are neighbours.
    if (sign === EQUALS)
      while (position < end && (is(position, ALPHANUMERIC | UNDERSCORE) || at(position) - DASH < 3))
        position++;
    hash = mix(hash, (sign << 3) | ((<u32>(position > value)) << 2) | 3);
  }
  return hashAsNumber(hash);
}
