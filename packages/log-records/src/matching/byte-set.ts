/** A bit for each byte, in eight words. */
export type ByteSet = readonly number[];

const SHORTHANDS: Record<string, string> = { d: "0-9", w: "A-Za-z0-9_" };
const ESCAPES: Record<string, string> = { t: "\t", r: "\r", n: "\n" };
const known = new Map<string, ByteSet>();
const singles: ByteSet[] = [];

export const ANY_BYTE: ByteSet = [-1, -1, -1, -1, -1, -1, -1, -1];
export const LINE_END: ByteSet = setOfBytes([0x0a, 0x0d]);

export function contains(set: ByteSet, byte: number): boolean {
  return (((set[byte >> 5] as number) >> (byte & 31)) & 1) === 1;
}

export function setOfBytes(bytes: Iterable<number>): ByteSet {
  const words = [0, 0, 0, 0, 0, 0, 0, 0];
  for (const byte of bytes) words[byte >> 5] = (words[byte >> 5] as number) | (1 << (byte & 31));
  return words;
}

export function bytesOf(set: ByteSet): number[] {
  const bytes: number[] = [];
  for (let byte = 0; byte < 256; byte++) if (contains(set, byte)) bytes.push(byte);
  return bytes;
}

export function single(byte: number): ByteSet {
  singles[byte] ??= setOfBytes([byte]);
  return singles[byte];
}

/** The bytes of `set` that are in `other`, or with `isInside` false those that are not. */
export function narrow(set: ByteSet, other: ByteSet, isInside = true): ByteSet {
  const flip = isInside ? 0 : -1;
  const words = set.slice();
  for (let index = 0; index < 8; index++)
    words[index] = (set[index] as number) & ((other[index] as number) ^ flip);
  return words;
}

/** Reads what stands between the brackets of a regex's class. After `^` it never holds a line end. */
export function setOf(source: string): ByteSet {
  let set = known.get(source);
  if (!set) {
    const isNegated = source[0] === "^";
    const listed = setOfBytes(listBytes(source.slice(isNegated ? 1 : 0)));
    set = isNegated ? narrow(narrow(ANY_BYTE, listed, false), LINE_END, false) : listed;
    known.set(source, set);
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
