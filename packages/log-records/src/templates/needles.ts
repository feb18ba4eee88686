// Writes the texts that the kernel searches for. assembly/search.ts explains the tables.

import type { TemplateStore } from "../kernel/store.ts";
import {
  NEEDLE_BLUR,
  NEEDLE_BYTES,
  NEEDLE_COUNT,
  NEEDLE_IS_TEXT,
  NEEDLE_LENGTH,
  NEEDLE_TABLES,
  NEEDLE_WINDOW,
  NEEDLES,
  SKIPS_BLOCKS,
  SKIPS_LINES,
} from "../kernel/template-format.ts";
import type { Needle } from "./columns.ts";

const CASE_BIT = 0x20;
const LONGEST_NEEDLE = 16;
const WINDOW_BYTES = 4;
const TABLE_BYTES = 16;
/** What logs are mostly made of, the commonest first. */
const COMMON = " 0123456789:.-etaonirsc/dlpumhfgb";

/** A line with one of these may hold a text that its bytes do not show: a colour, or an escape. */
const ESCAPE_STARTS = ["\x1b[", "\\u00", "#033", '":['];

export function writeNeedles(
  store: TemplateStore,
  texts: readonly Needle[],
  skipsLines: boolean,
): void {
  const disguises = skipsLines ? ESCAPE_STARTS.map((text) => ({ text, ignoresCase: false })) : [];
  const { bytes } = store;
  for (const [index, { text, ignoresCase }] of [...texts, ...disguises].entries()) {
    const needle = NEEDLES + index * NEEDLE_BYTES;
    const length = bytes.write(text, needle, LONGEST_NEEDLE, "latin1");
    const window = rarestWindow(text.slice(0, length).toLowerCase());
    bytes[needle + NEEDLE_LENGTH] = length;
    bytes[needle + NEEDLE_BLUR] = ignoresCase ? CASE_BIT : 0;
    bytes[needle + NEEDLE_WINDOW] = window;
    bytes[needle + NEEDLE_IS_TEXT] = Number(index < texts.length);
    for (let entry = 0; entry < WINDOW_BYTES * TABLE_BYTES; entry++) {
      const at = window + Math.floor(entry / TABLE_BYTES);
      if (at >= length || text.charCodeAt(at) % TABLE_BYTES === entry % TABLE_BYTES)
        bytes[NEEDLE_TABLES + entry] = (bytes[NEEDLE_TABLES + entry] ?? 0) | (1 << (index % 8));
    }
  }
  const count = texts.length + disguises.length;
  store.noteChange(NEEDLE_TABLES, NEEDLES + count * NEEDLE_BYTES);
  store.set(NEEDLE_COUNT, count);
  store.set(SKIPS_LINES, Number(skipsLines));
  store.set(SKIPS_BLOCKS, Number(skipsLines));
}

function rarestWindow(text: string): number {
  const rarity = (char: string): number => `${COMMON}${char}`.indexOf(char);
  const scores = Array.from({ length: Math.max(1, text.length - WINDOW_BYTES + 1) }, (_, start) =>
    [...text.slice(start, start + WINDOW_BYTES)].reduce((sum, char) => sum + rarity(char), 0),
  );
  return scores.indexOf(Math.max(...scores));
}
