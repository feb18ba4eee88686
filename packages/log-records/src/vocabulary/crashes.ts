import { type Level, type LevelName, levelCode } from "./levels.ts";

// How a crash begins: its first word, and a pattern for what follows that word.
const CRASHES: readonly (readonly [LevelName, firstWord: string, rest: string])[] = [
  ["fatal", "panic", ":"],
  ["fatal", "fatal", " error:"],
  ["fatal", "Segmentation", " fault"],
  ["fatal", "PHP", " (?:Fatal|Parse) error:"],
  ["fatal", "terminate", " called "],
  ["error", "Traceback", " \\(most recent call last\\):"],
  ["error", "Exception", " in thread"],
  ["error", "thread", " '[^']*'(?: \\(\\d+\\))? (?:panicked|has overflowed)"],
  ["error", "npm", " (?:ERR!|error) "],
  ["error", "Unhandled", " [Ee]xception[.:]"],
  ["error", "Uncaught", " [\\w$.]*(?:Error|Exception)\\b"],
];

/** The scanner leaves a line to the parser when it starts with one of these words. */
export const CRASH_FIRST_WORDS: readonly string[] = CRASHES.map(([, word]) => word);

// `TypeError: …`, `java.io.IOException` alone, `Error [ERR_X]: …`, `Foo::BarError: …`
const EXCEPTION =
  /(?:[A-Za-z_](?:[\w$.\\]|::){0,200}?)?(?:Error|Exception)(?: \[\w+\])?(?::(?: |$)|$)/y;

const CRASH = new RegExp(CRASHES.map(([, word, rest]) => `(${word}${rest})`).join("|"), "y");

/** The level of the crash that starts at `position`, or unknown if none does. */
export function crashLevel(text: string, position: number): Level {
  CRASH.lastIndex = EXCEPTION.lastIndex = position;
  const row = CRASH.exec(text)?.findIndex((group, index) => index > 0 && group !== undefined);
  if (row !== undefined) return levelCode(CRASHES[row - 1]?.[0] ?? "error");
  return levelCode(EXCEPTION.test(text) ? "error" : "unknown");
}
