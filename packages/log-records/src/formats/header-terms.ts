// The terms of the header grammar, shared with the scanner.

/** A header has no more tokens than this. */
export const MOST_HEADER_TOKENS = 16;
/** A level word is looked for this far into a token. */
export const LONGEST_LEVEL_TOKEN = 512;

// How a level word stands in its token, from the plainest sign of a level to the weakest.
export const FORM_NONE = 0;
/** `[error]`, `[core:error]`, `E0501` */
export const FORM_BRACKETED = 1;
/** `ERROR`, `app.ERROR:` */
export const FORM_CAPITALS = 2;
/** `error:`, `error |` */
export const FORM_MARKED = 3;
/** `<warn>`, `(warn)` */
export const FORM_ENCLOSED = 4;
/** `error` */
export const FORM_BARE = 5;
/** `E` */
export const FORM_LETTER = 6;

// What came just before a token.
export const AFTER_NOTHING = 0;
/** A time, a bracket or a delimiter: something that ends a part of the header. */
export const AFTER_PART = 1;
export const AFTER_NUMBER = 2;
/** `sshd[12]:` */
export const AFTER_TAG = 3;
/** `app.db`, `MainThread` */
export const AFTER_NAME = 4;
/** `main`: a name, or the first word of the message. */
export const AFTER_WORD = 5;
/** `Received` */
export const AFTER_SENTENCE_START = 6;
