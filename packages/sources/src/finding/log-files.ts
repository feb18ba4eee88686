// Which of a folder's files are logs.

import { closeSync } from "node:fs";
import { attempt } from "@pipewright/cli-kit";
import { bytesAt, openForReading } from "../bytes/descriptor.ts";
import { isCompressed, withoutCompression } from "../compression/decompress.ts";

const OTHER_NAMES: readonly RegExp[] = [
  /^\.|~$/,
  // Records of logins, and the system's accounting.
  /^(?:[buw]tmpx?|lastlog|faillog|tallylog|pacct|sa\d+)(?:[-.]|$)/,
  /\.(?:journal|pid|lock|cursor|tmp|swp|tar|tgz|db|sqlite3?)$/i,
  /\.(?:conf|cfg|ini|toml|ya?ml|md|html?|sh)$|^README/i,
];

const SAMPLE_BYTES = 4096;
/** Text in any encoding has next to none of these: the controls but NUL, layout and escape. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is looked for
const CONTROLS = /[\x01-\x06\x0e-\x1a\x1c-\x1f]/g;
const WIDE_TEXT = /^\xff\xfe|^\xfe\xff|(?:[ -~]\0){16}/;
const MOST_CONTROLS = 0.02;

export function hasLogName(name: string): boolean {
  const bare = withoutCompression(name);
  return !OTHER_NAMES.some((pattern) => pattern.test(bare));
}

/** One that cannot be opened counts, so that it gets a message. */
export function hasLogContent(path: string): boolean {
  const descriptor = attempt(() => openForReading(path));
  if (descriptor === undefined) return true;
  const head = attempt(() => bytesAt(descriptor, 0, SAMPLE_BYTES));
  closeSync(descriptor);
  if (!head || isCompressed(head)) return true;
  const text = head.toString("latin1");
  const controls = text.match(CONTROLS)?.length ?? 0;
  return WIDE_TEXT.test(text) || controls <= Math.max(2, MOST_CONTROLS * text.length);
}
