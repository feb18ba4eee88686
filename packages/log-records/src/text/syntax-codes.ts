// How the members of JSON and pairs are described. The kernel imports this file too.

export const SYNTAX_JSON = 0;
/** A line of `key=value`, perhaps with stray words. */
export const SYNTAX_LOGFMT = 1;
/** The `key=value` that stand anywhere in prose. */
export const SYNTAX_PROSE = 2;

// What a walk over members found.
export const WALK_WHOLE = 0;
/** Text follows the object, or a few words stand between the pairs. */
export const WALK_WITH_TEXT = 1;
/** The object breaks off, or the words are about as many as the pairs. */
export const WALK_BROKEN = 2;
/** A key has an escape, or too many are known. No template can stand for such a line. */
export const WALK_UNUSUAL = 3;
export const MOST_LISTED_KEYS = 32;
/** Ends the list of a walk, in which each key has two bytes for its id and one for its type. */
export const END_OF_LIST = 0xff;

// The type of a value.
export const VALUE_TEXT = 0;
/** Has the escapes of JSON. */
export const VALUE_QUOTED = 1;
/** A number if it looks like one, and else text. */
export const VALUE_GUESSED = 2;
/** The same by JSON's rules for numbers. */
export const VALUE_BARE = 3;
export const VALUE_LITERAL = 4;
export const VALUE_OBJECT = 5;
export const VALUE_ARRAY = 6;
export const VALUE_TYPE_MASK = 7;
/** Blanks at either end are no part of the value. */
export const VALUE_TRIMMED = 8;
/** A stray word stands before this pair. */
export const VALUE_AFTER_WORDS = 16;
/** The value was found as a time, so its parts can be found where it stands. */
export const VALUE_IS_TIME = 32;

/** The kernel copies no value of this length or more. */
export const LONGEST_COPY = 16_000;
