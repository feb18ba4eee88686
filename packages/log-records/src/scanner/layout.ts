// The memory that the scanner and its host share. Both import this file, so it holds only what
// AssemblyScript and TypeScript read alike.

export const MOST_LINES = 32_768;
/** The count of lines is checked after this many bytes, so it can pass MOST_LINES by as many. */
export const STRIPE_BYTES = 4096;
export const MOST_COLUMNS = 16;
export const MOST_ENTRIES = 4096;
export const SLOT_BITS = 13;
export const LONGEST_NAME = 256;

// An entry of the table, as offsets in 32-bit words. The first four words are the scanner's own.
/** A word's level and flags, a number's level, a unit, or a prefix's stream. */
export const ENTRY_VALUE = 4;
/** For a level key, its rank plus one. */
export const ENTRY_LEVEL_RANK = 5;
/** For a level key, the node that holds the numbers of its scale. */
export const ENTRY_SCALE = 6;
export const ENTRY_SHAPE = 7;
/** The node of the keys that are wanted inside this key's object. */
export const ENTRY_CHILD = 8;
/** The column that this key fills, plus one. */
export const ENTRY_COLUMN = 9;
/** The column for time, message or duration that this key competes for, plus one. */
export const ENTRY_ROLE_COLUMN = 10;
export const ENTRY_ROLE_RANK = 11;
/** For a duration key, the unit of its bare numbers. */
export const ENTRY_UNIT = 12;
export const ENTRY_BYTES = 64;

// The table is keyed by a node and a name. Scales and nested keys get nodes from FIRST_FREE_NODE.
export const NODE_KEYS = 1;
export const NODE_WORDS = 2;
export const NODE_CRASH_WORDS = 3;
export const NODE_UNITS = 4;
export const NODE_PREFIXES = 5;
export const NODE_SYSLOG_SCALE = 6;
export const FIRST_FREE_NODE = 7;

// What a word is, beside the level and flags of vocabulary/word-flags.ts.
export const WORD_LEVEL = 1 << 12;
export const WORD_CALENDAR = 1 << 13;

export const SHAPE_SYSLOG = 1;
export const SHAPE_COMPACT_TIME = 2;
export const SHAPE_JOURNAL = 4;
export const SHAPE_JOURNAL_MESSAGE = 8;
export const SHAPE_DOCKER_LINE = 16;
export const SHAPE_DOCKER_STREAM = 32;

// How `scan` is to read.
export const MODE_DETECT = 0;
/** The same, and it may remember the shapes of lines. */
export const MODE_REMEMBER = 1;
export const MODE_PLAIN = 2;

// A cell is one column of one line, as offsets in 32-bit words. It has a double at CELL_NUMBER.
export const CELL_KIND = 0;
export const CELL_START = 1;
export const CELL_END = 2;
export const CELL_UNIT = 3;
export const CELL_NUMBER = 4;
export const CELL_RANK = 6;
export const CELL_BYTES = 32;

export const CELL_MISSING = 0;
/** The parser must be asked. */
export const CELL_UNSURE = 1;
/** The bytes from start to end are the value. */
export const CELL_TEXT = 2;
/** And they spell the number. */
export const CELL_NUMERIC = 3;
/** The number is a time in milliseconds since 1970. */
export const CELL_INSTANT = 4;
/** The same, but on a wall clock whose zone the line does not name. */
export const CELL_WALL_CLOCK = 5;
/** The parser must be asked, and will find the value by the bytes from start to end alone. */
export const CELL_AROUND = 6;

// A step of grouping is the state of a stream after a line, with OPENS if the line opens a record.
export const STEP_STATE = 7;
/** Part of the state: the line was cut short by the container runtime. */
export const STEP_PARTIAL = 4;

export const MEMO_SLOT_BITS = 8;
export const MEMO_SLOT_BYTES = 1536;

// Addresses. Each region has room for the reads that go up to 256 bytes past a line's end.
export const NAME_AT = 0x8000;
/** 16 bits for each state, kind and level. */
export const STEPS_AT = 0x8200;
export const LAST_STREAM_AT = 0x8600;
/** A byte for each stream: its state, and whether its current record is kept. */
export const ABOVE_AT = 0x10000;
export const KEEPS_AT = 0x18000;
export const MEMO_AT = 0x20000;
export const SLOTS_AT = MEMO_AT + (MEMO_SLOT_BYTES << MEMO_SLOT_BITS);
export const ENTRIES_AT = SLOTS_AT + (2 << SLOT_BITS);
export const NAMES_AT = ENTRIES_AT + MOST_ENTRIES * ENTRY_BYTES;
export const NAMES_END = NAMES_AT + 0x20000;
/** Line i is the bytes from starts[i] to starts[i + 1], its newline included. */
export const STARTS_AT = NAMES_END + 64;
export const CODES_AT = STARTS_AT + (MOST_LINES + STRIPE_BYTES + 128) * 4;
export const CELLS_AT = CODES_AT + MOST_LINES * 4 + 64;
/** Copies of lines without their colours or escapes. */
export const SCRATCH_AT = CELLS_AT + MOST_LINES * MOST_COLUMNS * CELL_BYTES;
export const SCRATCH_END = SCRATCH_AT + 0x400000;
/** On AMD, the kernel copies six times more slowly to the first 32 bytes after a page's start. */
export const INPUT_AT = (SCRATCH_END | 0xfff) + 1 + 256;
export const INPUT_PADDING = 256;
