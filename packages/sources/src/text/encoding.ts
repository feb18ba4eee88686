import { reject } from "@pipewright/cli-kit";
import { chunksOf, fromChunks, type Lookahead, type Source } from "../bytes/source.ts";

export interface Encoding {
  /** As TextDecoder names it. */
  readonly name: string;
  readonly bomBytes: number;
  /** That of any lines that are not UTF-16. */
  readonly narrowName: string;
  /** Lines end in a carriage return alone. */
  readonly endsInCr: boolean;
}

export type WideName = "utf-16le" | "utf-16be";

export function isWide(name: string): name is WideName {
  return name.startsWith("utf-16");
}

export function isUtf8Lines({ name, endsInCr }: Encoding): boolean {
  return name === "utf-8" && !endsInCr;
}

/** Enough of a file to tell how it is encoded. */
export const SAMPLE_BYTES = 64 * 1024;

const BOMS: readonly (readonly [hex: string, name: string])[] = [
  ["efbbbf", "utf-8"],
  ["fffe0000", "utf-32"],
  ["0000feff", "utf-32"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
];

const JOURNAL_MAGIC = "LPKSHHRH";

/** Reads the value of --encoding. */
export function parseEncoding(label: string): string {
  try {
    return new TextDecoder(
      label.replace(/^utf[-_]?16[-_]?/i, "utf-16").replace(/^latin-/i, "latin"),
    ).encoding;
  } catch {
    return reject(
      `unknown encoding "${label}"; use a name like windows-1252, shift_jis or utf-16le, or pipe it through iconv`,
    );
  }
}

/** `head` is the start of the input. A BOM counts for more than the user's `named` encoding. */
export function detectEncoding(head: Buffer, named: string | undefined): Encoding {
  if (head.toString("latin1", 0, JOURNAL_MAGIC.length) === JOURNAL_MAGIC)
    reject("this is a file of the journal; read its folder with filter-logs --journal-dir");
  const [bom = "", marked] = BOMS.find(([hex]) => head.toString("hex", 0, 4).startsWith(hex)) ?? [];
  if (marked === "utf-32") reject("this is UTF-32 text; pipe it through iconv -f UTF-32 -t UTF-8");
  const name = marked ?? named ?? guessUtf16(head) ?? "utf-8";

  const encode = (byte: number): Buffer =>
    Buffer.from(name === "utf-16le" ? [byte, 0] : name === "utf-16be" ? [0, byte] : [byte]);
  const [lineFeed, carriageReturn] = [encode(0x0a), encode(0x0d)];
  const firstCr = head.includes(lineFeed) ? -1 : head.indexOf(carriageReturn);
  const endsInCr = firstCr >= 0 && firstCr + 2 * carriageReturn.length <= head.length;
  const narrowName = named && !isWide(named) && marked !== "utf-8" ? named : "utf-8";
  return { name, narrowName, bomBytes: bom.length / 2, endsInCr };
}

/** Logs are mostly ASCII, which UTF-16 writes with a zero in every other byte. */
function guessUtf16(head: Buffer): string | undefined {
  // Later lines may be another writer's.
  const firstLineEnd = head.indexOf("\n");
  const pairs = Math.min(firstLineEnd > 2 ? (firstLineEnd + 1) >> 1 : head.length >> 1, 64);
  let [little, big] = [0, 0];
  for (let pair = 0; pair < pairs; pair++) {
    const [first, second] = [head[2 * pair], head[2 * pair + 1]];
    if (first && !second) little++;
    if (second && !first) big++;
  }
  if (Math.max(little, big) < Math.max(2, 0.75 * pairs)) return undefined;
  return little > big ? "utf-16le" : "utf-16be";
}

/** Waits for the first line, or for enough bytes that none is to be expected. */
export async function sampleEncoding(
  input: Lookahead,
  named: string | undefined,
): Promise<Encoding> {
  const hasLine = (): boolean => {
    const index = input.buffered.indexOf("\n");
    // In UTF-16LE a zero has yet to follow.
    return index >= 0 && (index + 1 < input.buffered.length || !input.buffered.includes(0));
  };
  while (input.buffered.length < SAMPLE_BYTES && !hasLine()) {
    if (!(await input.fill(input.buffered.length + 1))) break;
  }
  return detectEncoding(input.buffered, named);
}

/** The bytes of a source, which starts after any BOM, as UTF-8 lines that end in a line feed. */
export function decoded(source: Source, encoding: Encoding): Source {
  return isUtf8Lines(encoding) ? source : fromChunks(decode(source, encoding), source);
}

async function* decode(source: Source, { name, endsInCr }: Encoding): AsyncGenerator<Uint8Array> {
  const decoder = name === "utf-8" ? undefined : new TextDecoder(name);
  let endedInCr = false;
  try {
    for await (const chunk of chunksOf(source)) {
      // Without `stream`, Node 20 would also read windows-1252 as Latin-1 and lose the euro sign.
      const bytes = decoder ? Buffer.from(decoder.decode(chunk, { stream: true })) : chunk;
      if (!endsInCr) {
        yield bytes;
        continue;
      }
      const text = bytes.toString("latin1", endedInCr && bytes[0] === 0x0a ? 1 : 0);
      endedInCr = text.endsWith("\r");
      yield Buffer.from(text.replace(/\r\n?/g, "\n"), "latin1");
    }
  } finally {
    if (decoder) yield Buffer.from(decoder.decode());
  }
}
