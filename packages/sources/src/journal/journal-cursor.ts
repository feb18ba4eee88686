// The journal's cursor is s=SERIES;i=NUMBER;b=BOOT;m=…;t=MICROSECONDS;x=HASH, in hex. systemd does not
// promise that, so one in any other form leads to a message or to repeats, and never to a loss.

const PLACE = /^s=(\w+);i=(\w+);(.*)/;

function split(cursor = ""): { series?: string | undefined; number: number; entry: string } {
  const [, series, number = "", entry = cursor] = PLACE.exec(cursor) ?? [];
  return { series, number: Number.parseInt(number, 16), entry };
}

/** An entry that was copied to another journal is in another series. */
export function isSameEntry(one: string | undefined, other: string | undefined): boolean {
  if (!one || one.slice(-8) !== other?.slice(-8)) return false;
  const [a, b] = [split(one), split(other)];
  return one === other || (a.series !== b.series && a.entry === b.entry);
}

export function isSuccessor(next: string | undefined, cursor: string): boolean {
  const [later, earlier] = [split(next), split(cursor)];
  return later.series === earlier.series && later.number === earlier.number + 1;
}

/** In microseconds, or 0. */
export function timeOf(cursor = ""): number {
  return Number.parseInt(/;t=([\da-f]+)/.exec(cursor)?.[1] ?? "0", 16);
}
