// The store: what the host writes and the kernel runs. Offsets are in bytes from the store's
// start. The kernel imports this file, so it holds only what AssemblyScript and TypeScript read alike.

/** Links count in these units, so that 16 bits reach the whole store. */
export const UNIT_SHIFT = 6;
/** A table of links has an entry for each byte. The store opens with an empty one, as link 0. */
export const LINK_TABLE_BYTES = 512;

export const SCAN_ROOT = 512;
export const PRINT_ROOT = 516;
export const COLUMN_COUNT = 520;
export const NEEDLE_COUNT = 524;
/** Not 0 if only records with a needle are wanted, so that the lines far from any need not be read. */
export const SKIPS_LINES = 528;
/** Not 0 while a block with no needle may well not be read at all, so that it is not scanned ahead. */
export const SKIPS_BLOCKS = 532;

/** Four tables of 16 bytes. */
export const NEEDLE_TABLES = 576;
/** Each starts with 16 bytes of text. */
export const NEEDLES = 704;
export const NEEDLE_BYTES = 32;
export const NEEDLE_LENGTH = 16;
/** The bits to set in every byte before they are compared. */
export const NEEDLE_BLUR = 17;
/** Where the four bytes start that the tables hold. */
export const NEEDLE_WINDOW = 18;
/** 0 for the sign of escaped text. */
export const NEEDLE_IS_TEXT = 19;
export const MOST_NEEDLES = 32;

/** 32 bits for each slot: the offset of a key's entry, or 0. */
export const KEY_SLOTS = 2048;
export const KEY_SLOT_COUNT = 8192;
/** A byte for each `endingSlot`: not 0 if a key with KEY_IN_PROSE may end so. */
export const KEY_ENDINGS = KEY_SLOTS + 4 * KEY_SLOT_COUNT;
export const ENDING_SLOT_COUNT = 8192;
export const FIRST_FREE = KEY_ENDINGS + ENDING_SLOT_COUNT;

// An entry is found by its name and its node. Keys of a nested object have a node of their own.
export const KEY_NODE = 0;
export const KEY_LENGTH = 2;
export const KEY_ID = 4;
/** A walk lists keys in this order, and those of the same order as they stand in the line. */
export const KEY_ORDER = 6;
export const KEY_CHILD_NODE = 8;
/** Not 0 if a unit may follow the value after a space. */
export const KEY_TAKES_UNIT = 10;
/** Not 0 if a walk over prose lists it too. */
export const KEY_IN_PROSE = 12;
export const KEY_NAME = 16;
export const NODE_KEYS = 1;
/** Here the id is the index of a unit of time. */
export const NODE_UNITS = 2;

// A template is a row of steps. Each moves to a position, notes it in a register, and tests up to
// 16 bytes there. Where a byte does not fit, a link may lead on to another template.
export const STEP_MOVE = 0;
export const STEP_LENGTH = 1;
/** The length of the step before, for when a link leads to this one. */
export const STEP_RESUME = 2;
export const STEP_ARGUMENT = 3;
export const STEP_REGISTER = 4;
export const STEP_FROM = 8;
export const STEP_TO = 12;
/** Four vectors. A byte fits if it is in one of two ranges, each a lowest value and a span. */
export const STEP_RANGES = 16;
/** Two vectors, for the move. */
export const STEP_VECTORS = 80;
/** 16 bits for each tested byte: its table of links. */
export const STEP_LINKS = 112;
export const STEP_BYTES = 144;

export const MOVE_NEXT = 0;
/** Past the bytes of a class, which is two tables of nibbles. */
export const MOVE_UNTIL = 1;
/** No move: the template ends. The code is at STEP_FROM, and the actions start at STEP_RANGES. */
export const MOVE_ACCEPT = 2;
export const MOVE_TO = 3;
/**
 * To the next text in the given ranges, or the line's end. Each nibble of the argument picks a byte
 * to scan for. STEP_TO numbers the text, and is 0 for none.
 */
export const MOVE_SEEK = 4;
/** Over JSON or pairs, and then to a list of the known keys among them. STEP_TO numbers the walk. */
export const MOVE_WALK = 5;
/** To a copy of a value. The argument says whether it has escapes to undo. */
export const MOVE_COPY = 6;
/** No move, but it fails unless a line of the input starts here. */
export const MOVE_LATER_LINE = 7;

// A place is a register in the low bits, and above them a signed distance from it.
export const PLACE_SHIFT = 9;
export const REGISTER_STORE = 0;
export const REGISTER_LINE = 1;
export const FIRST_STEP_REGISTER = 2;
export const MOST_STEPS = 250;
/** A walk notes the start and the end of each value that it lists. */
export const FIRST_VALUE_REGISTER = 256;
export const MOST_WALKS = 4;

// An action follows a template's steps, as offsets in 32-bit words.
export const ACTION_TYPE = 0;
/** A column, or the length and the place of a field's name. */
export const ACTION_TARGET = 1;
export const ACTION_ARGUMENT = 2;
export const ACTION_FROM = 3;
export const ACTION_TO = 4;
/** Four more places. */
export const ACTION_PLACES = 5;
export const ACTION_WORDS = 9;

export const ACTION_END = 0;
export const ACTION_HASH = 1;
/** The argument is the cell's kind. */
export const ACTION_MARK_CELL = 2;
export const ACTION_TEXT_CELL = 3;
export const ACTION_MESSAGE_CELL = 4;
export const ACTION_DURATION_CELL = 5;
export const ACTION_EPOCH_CELL = 6;
/** The places are the minutes, seconds, fraction and what follows. The argument counts their digits. */
export const ACTION_TIME_CELL = 7;
/** The first place and the target are the name. */
export const ACTION_PRINT_FIELD = 8;
/** Adds a space and more text to the string that was just printed. */
export const ACTION_PRINT_MORE = 9;
/** The argument is the syntax. Values that start at one of the places are left out. */
export const ACTION_PRINT_MEMBERS = 10;

/** In the argument of a duration's action, the index of its unit stands above the value's flags. */
export const UNIT_INDEX_SHIFT = 8;

/** The slot at which the search for a key starts, from a few of its bytes. */
export function keySlot(node: i32, length: i32, first: i32, middle: i32, last: i32): i32 {
  return (
    (node * 1021 + length * 263 + first * 67 + middle * 409 + last * 13) & (KEY_SLOT_COUNT - 1)
  );
}

/** From the three bytes before a pair's `=`, as a little-endian word. */
export function endingSlot(bytes: i32): i32 {
  return (bytes ^ (bytes >> 5) ^ (bytes >> 11)) & (ENDING_SLOT_COUNT - 1);
}
