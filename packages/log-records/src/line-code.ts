// What is known about a line, packed in 32 bits. The scanner imports this file too, so it holds
// only what AssemblyScript and TypeScript read alike.

export const LEVEL_UNKNOWN = 0;
export const LEVEL_INFO = 3;
export const LEVEL_WARN = 4;
export const LEVEL_ERROR = 5;
export const LEVEL_MASK = 7;

/** The scanner leaves this line to the TypeScript parser. */
export const KIND_UNSURE = 0 << 3;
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
export const KIND_MASK = 7 << 3;

export const FORMAT_SHIFT = 6;
export const FORMAT_NONE = 0 << FORMAT_SHIFT;
export const FORMAT_JSON = 1 << FORMAT_SHIFT;
export const FORMAT_LOGFMT = 2 << FORMAT_SHIFT;
export const FORMAT_TEXT = 3 << FORMAT_SHIFT;
export const FORMAT_ACCESS = 4 << FORMAT_SHIFT;
export const FORMAT_MASK = 7 << FORMAT_SHIFT;

/** The level is a bare word that may be prose, so it does not override a wrapper's level. */
export const WEAK_LEVEL = 1 << 9;
/** The header has a time before its level. */
export const TIMED = 1 << 10;
/** The bytes differ from the text that they carry: colours, JSON escapes or a cut line. */
export const DISGUISED = 1 << 11;
/** Set once lines are grouped: this line is the first of a record. */
export const OPENS = 1 << 12;
/** Set by the host on a line that opens a record it wants. */
export const SELECTED = 1 << 13;
/** Set on request: the line may hold a text that is searched for. */
export const HOLDS_TEXT = 1 << 14;

/** Lines of one container, or of one of its two outputs, share a stream. */
export const STREAM_SHIFT = 16;
export const STREAM_MAIN = 0;
export const STREAM_STDOUT = 1;
export const STREAM_STDERR = 2;
/** No record is ever opened here, so nothing that is put in this stream is selected. */
export const STREAM_SKIPPED = 3;
export const STREAM_LIMIT = 1 << 15;
