const SHORTHANDS: Record<string, string> = { d: "0-9", w: "A-Za-z0-9_" };
const ESCAPES: Record<string, string> = { t: "\t", r: "\r", n: "\n" };
const byKey = new Map<string, ByteSet>();
const bySource = new Map<string, ByteSet>();
const singles: ByteSet[] = [];

/** Equal sets are one object, so what is worked out about a set can be kept with it. */
export class ByteSet {
  private readonly id = byKey.size;
  /** By twice the other set's id, plus one for its inside. */
  private readonly narrowed = new Map<number, ByteSet>();

  /** A bit for each byte, in eight words. */
  readonly words: readonly number[];

  /** The key is the words, joined by commas. */
  private constructor(readonly key: string) {
    this.words = JSON.parse(`[${key}]`);
  }

  static ofKey(key: string): ByteSet {
    const set = byKey.get(key) ?? new ByteSet(key);
    byKey.set(key, set);
    return set;
  }

  has(byte: number): boolean {
    return (((this.words[byte >> 5] as number) >> (byte & 31)) & 1) === 1;
  }

  /** Its bytes that are in `other`, or with `isInside` false those that are not. */
  narrow(other: ByteSet, isInside = true): ByteSet {
    const index = 2 * other.id + (isInside ? 1 : 0);
    return this.narrowed.get(index) ?? this.addNarrowed(index, other.words, isInside ? 0 : -1);
  }

  private addNarrowed(index: number, others: readonly number[], flip: number): ByteSet {
    const words = this.words.map((word, at) => word & ((others[at] as number) ^ flip));
    const set = ByteSet.ofKey(words.join());
    this.narrowed.set(index, set);
    return set;
  }
}

export const ANY_BYTE = ByteSet.ofKey("-1,-1,-1,-1,-1,-1,-1,-1");
export const LINE_END = setOfBytes([0x0a, 0x0d]);

export function setOfBytes(bytes: readonly number[]): ByteSet {
  const words = [0, 0, 0, 0, 0, 0, 0, 0];
  for (const byte of bytes) words[byte >> 5] = (words[byte >> 5] as number) | (1 << (byte & 31));
  return ByteSet.ofKey(words.join());
}

export function single(byte: number): ByteSet {
  singles[byte] ??= setOfBytes([byte]);
  return singles[byte];
}

/** Reads what stands between the brackets of a regex's class. After `^` it never holds a line end. */
export function setOf(source: string): ByteSet {
  let set = bySource.get(source);
  if (!set) {
    const isNegated = source[0] === "^";
    set = isNegated
      ? ANY_BYTE.narrow(setOfBytes([...listBytes(source.slice(1)), 0x0a, 0x0d]), false)
      : setOfBytes(listBytes(source));
    bySource.set(source, set);
  }
  return set;
}

function listBytes(source: string): number[] {
  const bytes: number[] = [];
  for (let index = 0; index < source.length; index++) {
    const letter = source[index] === "\\" ? source.charAt(++index) : "";
    const last = bytes.at(-1);
    if (SHORTHANDS[letter]) {
      bytes.push(...listBytes(SHORTHANDS[letter]));
    } else if (
      !letter &&
      source[index] === "-" &&
      last !== undefined &&
      index + 1 < source.length
    ) {
      const end = source.charCodeAt(++index);
      for (let byte = last + 1; byte <= end; byte++) bytes.push(byte);
    } else {
      bytes.push((ESCAPES[letter] ?? source.charAt(index)).charCodeAt(0));
    }
  }
  return bytes;
}
