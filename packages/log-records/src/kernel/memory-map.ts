// The memory that the kernel and its host share. Both import this file, so it holds only what
// AssemblyScript and TypeScript read alike.

export const MOST_LINES = 32_768;
/** The count of lines is checked after this many bytes, so it can pass MOST_LINES by as many. */
export const STRIPE_BYTES = 4096;
export const MOST_COLUMNS = 16;
/** Lines that a search passes over count as one skipped line, of at most this length. */
export const LONGEST_SKIP = 0x400000;
/** In place of a count of lines: the block has no needle, and was not scanned. */
export const NO_HIT = -1;

// A cell is one column of one line, as offsets in 32-bit words. It has a double at CELL_NUMBER. Its
// three pairs of words lie far apart, each beside those of the next line, so that a reader of numbers
// moves nothing else through the cache. The padding keeps the columns out of each other's way there.
export const CELL_BYTES = 8;
export const COLUMN_BYTES = MOST_LINES * CELL_BYTES + 192;
const PAIR_WORDS = (MOST_COLUMNS * COLUMN_BYTES) / 4;
export const CELL_KIND = 0;
/** For a duration, the index of its unit. For a time, the milliseconds since the quarter hour. Else the VALUE flags. */
export const CELL_EXTRA = 1;
export const CELL_START = PAIR_WORDS;
export const CELL_END = PAIR_WORDS + 1;
export const CELL_NUMBER = 2 * PAIR_WORDS;

export const CELL_MISSING = 0;
/** The grammar must be asked. */
export const CELL_UNSURE = 1;
/** The bytes from start to end are the value. A message has its fingerprint as the number. */
export const CELL_TEXT = 2;
/** And they spell the number. */
export const CELL_NUMERIC = 3;
/** The bytes spell a time, and the number is a hash that is the same throughout its quarter hour. */
export const CELL_TIME = 4;

// The state of grouping: six words, and then a record for each stream.
export const GROUPING_AT = 0x8000;
export const STREAM_COUNT_AT = GROUPING_AT;
/** The stream of lines that name none. */
export const CURRENT_STREAM_AT = GROUPING_AT + 4;
export const NEWEST_ENTRY_AT = GROUPING_AT + 8;
export const LAST_STREAM_AT = GROUPING_AT + 12;
/** How many streams are owed a line. */
export const OWED_STREAMS_AT = GROUPING_AT + 16;
/** How many streams have a current record that is kept. */
export const KEEPING_STREAMS_AT = GROUPING_AT + 20;
export const STREAMS_AT = GROUPING_AT + 32;
export const STREAM_BYTES = 8;
export const STREAM_STATE = 0;
/** Whether its current record is kept. */
export const STREAM_KEEPS = 1;
/** How many more lines belong to its record, whatever they hold. */
export const STREAM_OWED = 2;
export const STREAM_HASH = 4;

/** A byte for each state, and each low byte of a code: the next state, with TRANSITION_OPENS. */
export const TRANSITIONS_AT = 0x49000;
export const TRANSITION_OPENS = 0x80;
/** A line that opens a record in this state opens one in any, but just after an exception in syslog. */
export const STATE_IN_TRACE = 6;
/** 16 bits for each low half of a hash: the stream that last had it. */
export const STREAM_CACHE_AT = 0x50000;
/** 16 bits for each stream: what `markEnds` knows of its lines further down. */
export const BELOW_AT = 0x70000;
/** Text that the host hands over. */
export const ARGUMENT_AT = 0x80000;

/** Settings, the table of keys and the templates: see template-format.ts. */
export const STORE_AT = 0x90000;
export const STORE_BYTES = 0x400000;
/** Line i is the bytes from starts[i] to starts[i + 1], its newline included. */
export const STARTS_AT = STORE_AT + STORE_BYTES + 64;
export const CODES_AT = STARTS_AT + (MOST_LINES + STRIPE_BYTES + 128) * 4;
export const HASHES_AT = CODES_AT + MOST_LINES * 4 + 64;
/** The kernel runs templates on this many lines at once. */
export const LOCKSTEP_LINES = 1024;
/** A list has a word for each of them. The padding keeps the lists out of each other's way in the cache. */
export const LIST_BYTES = 4 * LOCKSTEP_LINES + 64;
/** A list for each of the 512 registers. */
export const REGISTERS_AT = HASHES_AT + MOST_LINES * 4 + 64;
/** The lists of assembly/lockstep.ts, and then 16 bits for each link. */
export const LOCKSTEP_AT = REGISTERS_AT + 512 * LIST_BYTES;
/** For each of a template's four walks and each line in lockstep, the list of the keys that were found. */
export const KEY_LISTS_AT = LOCKSTEP_AT + 5 * LIST_BYTES + 0x20000;
export const KEY_LIST_BYTES = 112;
export const CELLS_AT = KEY_LISTS_AT + 4 * LOCKSTEP_LINES * KEY_LIST_BYTES + 64;
/** Copies of text without its colours or escapes. */
export const SCRATCH_AT = CELLS_AT + 3 * MOST_COLUMNS * COLUMN_BYTES + 64;
export const SCRATCH_END = SCRATCH_AT + 0x800000;
export const OUTPUT_AT = SCRATCH_END + 256;
/** The host takes the output when it has passed this size. No one record adds more than as much again. */
export const OUTPUT_BYTES = 0x40000;
export const LONGEST_PRINTED_LINE = 0x3000;
/** On AMD, Linux copies six times more slowly to the first 32 bytes after a page's start. */
export const INPUT_AT = ((OUTPUT_AT + 2 * OUTPUT_BYTES) | 0xfff) + 1 + 256;
/** Reads go up to this far past a line's end. */
export const INPUT_PADDING = 256;
