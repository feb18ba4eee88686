// Where the encoder reads and writes. The input always ends in a line end, which stops every loop.

// biome-ignore lint/complexity/noStaticOnlyClass: these become globals that other files can assign to
export class Cursor {
  static input: usize = 0;
  static output: usize = 0;
}

export function peek(): u32 {
  return load<u8>(Cursor.input);
}

/** Moves past the next byte if it is this one. */
export function takes(byte: u32): bool {
  if (peek() !== byte) return false;
  Cursor.input++;
  return true;
}

export function takesMinus(): bool {
  return takes(0x2d);
}

/** Over 9 for a byte that is no digit. */
export function digitAt(address: usize): u32 {
  return <u32>load<u8>(address) - 0x30;
}

/** Gives their count. */
export function skipDigits(): i32 {
  const start = Cursor.input;
  let end = start;
  while (digitAt(end) <= 9) end++;
  Cursor.input = end;
  return <i32>(end - start);
}

/** Adds the digits in [start, end) to the end of `before`. */
export function valueOfDigits(start: usize, end: usize, before: i64): i64 {
  let value = before;
  for (let at = start; at < end; at++) value = value * 10 + digitAt(at);
  return value;
}

/** Numbers go in network order. */
export function put<T>(value: T): void {
  store<T>(Cursor.output, bswap<T>(value));
  Cursor.output += sizeof<T>();
}

/** A whole field, after its length. */
export function putField<T>(value: T): bool {
  put<i32>(sizeof<T>());
  put<T>(value);
  return true;
}
