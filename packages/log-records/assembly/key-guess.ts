// The JSON lines of one log have the same keys in the same order, mostly. So the key that stood in
// each place of the last line is kept, and one comparison then spares finding and looking it up.

const PLACES = 64;
const LONGEST_KEY: usize = 32;
// A guess: the text from the key's quote to its colon, a bit for each byte of it, and what it means.
const BITS = 32;
const LENGTH = 36;
const NODE = 40;
const ENTRY = 44;
const GUESS_BYTES = 48;
const GUESSES = memory.data(PLACES * GUESS_BYTES, 16);

export function guessFor(place: u32): usize {
  return GUESSES + (place & (PLACES - 1)) * GUESS_BYTES;
}

export function isRight(guess: usize, start: usize, node: u32): bool {
  const low = i8x16.bitmask(i8x16.eq(v128.load(start), v128.load(guess)));
  const high = i8x16.bitmask(i8x16.eq(v128.load(start, 16), v128.load(guess, 16)));
  return ((load<u32>(guess, BITS) & ~(low | (high << 16))) | (load<u32>(guess, NODE) ^ node)) === 0;
}

export function guessedLength(guess: usize): usize {
  return load<usize>(guess, LENGTH);
}

export function guessedEntry(guess: usize): usize {
  return load<usize>(guess, ENTRY);
}

/** The length and the entry can be read back even where the key is too long to be guessed. */
export function learnKey(guess: usize, start: usize, length: usize, node: u32, entry: usize): void {
  v128.store(guess, v128.load(start));
  v128.store(guess, v128.load(start, 16), 16);
  store<u32>(guess, u32.MAX_VALUE >> <u32>(LONGEST_KEY - length), BITS);
  store<usize>(guess, length, LENGTH);
  store<u32>(guess, length <= LONGEST_KEY ? node : 0, NODE);
  store<usize>(guess, entry, ENTRY);
}
