// What is known about a line, packed in 32 bits. The kernel imports this file too, so it holds
// only what AssemblyScript and TypeScript read alike.

export const LEVEL_UNKNOWN = 0;
export const LEVEL_INFO = 3;
export const LEVEL_WARN = 4;
export const LEVEL_ERROR = 5;
export const LEVEL_MASK = 7;

/** No template fits the line, and the grammar has yet to read it. */
export const KIND_UNREAD = 0 << 3;
/** Has a time or a level in a text header. */
export const KIND_TEXT = 1 << 3;
/** JSON or logfmt. */
export const KIND_STRUCTURED = 2 << 3;
export const KIND_HEADERLESS = 3 << 3;
export const KIND_INDENTED = 4 << 3;
export const KIND_BLANK = 5 << 3;
/** The first line of a panic, a traceback or an uncaught exception. */
export const KIND_CRASH = 6 << 3;
/** Has a header, yet belongs to the record above, like PostgreSQL's DETAIL. */
export const KIND_DETAIL = 7 << 3;
/** An exception as a logger prints it under a message. Alone it is a crash. */
export const KIND_EXCEPTION = 8 << 3;
/** A line that is known to be part of a stack trace. */
export const KIND_FRAME = 9 << 3;
/** Over the limit or passed over by a search, and part of no record. */
export const KIND_SKIPPED = 10 << 3;
/** Stands between files. It opens a record that nothing continues and nothing counts. */
export const KIND_BANNER = 11 << 3;
export const KIND_MASK = 15 << 3;

/** The line is an entry of syslog or the like, and its kind is that of the text inside. */
export const ENTRY = 1 << 7;
/** The bytes differ from the text that they carry: colours, JSON escapes or a cut line. */
export const ESCAPED_TEXT = 1 << 11;
/** The line may hold a text that is searched for. */
export const HOLDS_TEXT = 1 << 14;
/** The header goes on in later lines. */
export const SPANS_LINES = 1 << 15;

// Until lines are grouped:

/** A prefix names the line's stream, such as a container. The name's hash is beside the code. */
export const NAMES_STREAM = 1 << 8;
/** The hash is that of the process that wrote the entry. */
export const NAMES_WRITER = 1 << 9;
/** The text goes on in the stream's next line. */
export const PARTIAL = 1 << 10;
/** The top bits say how many later lines of the stream belong to the header. */
export const LATER_LINES_SHIFT = 16;

// After that, in the same bits and the two that were free:

/** No later line belongs to this line's record. */
export const ENDS = 1 << 8;
/** On a line that opens a record: all of the record is in this batch. */
export const WHOLE = 1 << 9;
/** On a line that opens a record: the selectors need lines that are yet to come. */
export const UNDECIDED = 1 << 10;
export const OPENS = 1 << 12;
/** On a line that opens a record: the selectors keep it. */
export const SELECTED = 1 << 13;
/** The top bits hold the stream. A line that opens no record continues the last one of its stream. */
export const STREAM_SHIFT = 16;

/** Entries take these streams in turn, so a trace stays open while this many others come. */
export const ENTRY_STREAMS = 64;
/** Of this many lines in a row that each look like a record's first, the last is no header's rest. */
export const OPENERS_IN_A_MARGIN = 3;
/** No record is ever opened here, so nothing that is put in this stream is selected. */
export const STREAM_SKIPPED = 64;
export const STREAM_LIMIT = 1 << 15;
