import { hasStrayBytes, textToBytes } from "./byte-text.ts";
import { escapeControls } from "./terminal.ts";

/** One word for a POSIX shell. Inside single quotes, no byte but the quote itself means anything. */
export function quote(word: string): string {
  return `'${word.replaceAll("'", "'\\''")}'`;
}

const PLAIN = /^[\w@%+:,./-][\w@%+=:,./-]*$/;

function showWord(word: string): string {
  if (PLAIN.test(word)) return word;
  if (escapeControls(word) === word && !hasStrayBytes(word)) return quote(word);
  const escaped = textToBytes(word)
    .toString("latin1")
    .replace(/[^ -~]|['\\]/g, (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, "0")}`);
  return `$'${escaped}'`;
}

/** A line that is safe on a terminal, and that bash would run as the same command. */
export function showCommand(words: readonly string[]): string {
  return words.map(showWord).join(" ");
}
