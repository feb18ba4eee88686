/** Milliseconds in each unit of time, under the spellings that flags and logs use. */
export const DURATION_UNITS: ReadonlyMap<string, number> = new Map(
  (
    [
      [1e-6, "ns nanos nanosecond nanoseconds"],
      [1e-3, "us µs μs usec micros microsecond microseconds"],
      [1, "ms msec msecs millis millisecond milliseconds"],
      [1e3, "s sec secs second seconds"],
      [60e3, "m min mins minute minutes"],
      [3600e3, "h hr hour hours"],
      [86400e3, "d day days"],
      [604800e3, "w week weeks"],
    ] as const
  ).flatMap(([factor, names]) => names.split(" ").map((name) => [name, factor] as const)),
);

/** `amount` units in milliseconds, rounded so that 1.1 s is 1100 and not 1100.0000000000002. */
export function toMilliseconds(amount: number, unitMs: number): number {
  if (unitMs === 1) return amount;
  return unitMs < 1 ? amount / Math.round(1 / unitMs) : Math.round(amount * unitMs * 1e6) / 1e6;
}

const DURATION_PART = /(\d+(?:\.\d+)?|\.\d+) ?([a-z\u00b5\u03bc]+) ?/iy;

/** `300ms`, `1.5 s` or `1h30m` in milliseconds. A bare number is no duration. */
export function parseDuration(text: string): number | undefined {
  let total: number | undefined;
  for (DURATION_PART.lastIndex = 0; DURATION_PART.lastIndex < text.length; ) {
    const [, amount, unit = ""] = DURATION_PART.exec(text) ?? [];
    const unitMs = DURATION_UNITS.get(unit) ?? DURATION_UNITS.get(unit.toLowerCase());
    if (unitMs === undefined) return undefined;
    total = (total ?? 0) + toMilliseconds(Number(amount), unitMs);
  }
  return total;
}

/** The exact spelling that `parseDuration` reads back, such as `1h30m`. */
export function formatDuration(milliseconds: number): string {
  let rest = milliseconds;
  const parts = ["d", "h", "m", "s"].map((unit) => {
    const unitMs = DURATION_UNITS.get(unit) ?? 1;
    const amount = Math.floor(rest / unitMs);
    rest -= amount * unitMs;
    return amount > 0 ? `${amount}${unit}` : "";
  });
  return parts.join("") + (rest > 0 ? `${rest}ms` : "") || "0s";
}

/** How every tool words it. */
export function timedOutAfter(timeoutMs: number): string {
  return `timed out after ${formatDuration(timeoutMs)}`;
}

const SIZE_PREFIXES = ["", "k", "m", "g", "t"];

/** `512`, `100k` or `4M` in bytes. Multiples are of 1,024. */
export function parseSize(text: string): number | undefined {
  const [, amount, prefix = ""] = /^(\d+(?:\.\d+)?) ?(?:([kmgt])i?)?b?$/i.exec(text) ?? [];
  if (amount === undefined) return undefined;
  return Math.floor(Number(amount) * 1024 ** SIZE_PREFIXES.indexOf(prefix.toLowerCase()));
}

/** The shortest exact spelling that `parseSize` reads back. */
export function formatSize(bytes: number): string {
  const power = SIZE_PREFIXES.findLastIndex((_, index) => bytes % 1024 ** index === 0);
  return `${bytes / 1024 ** power}${["", "k", "M", "G", "T"][power]}`;
}

/** `2026-05-01 12:00:00.000`, in the local time zone. */
export function localTime(time: number): string {
  const shifted = new Date(time - new Date(time).getTimezoneOffset() * 60_000);
  return shifted.toISOString().replace("T", " ").slice(0, -1);
}

export function spellCount(count: number): string {
  return String(count).replace(/\B(?=(?:\d{3})+$)/g, ",");
}

/** `1 row`, `2,500 rows` */
export function counted(count: number, noun: string): string {
  return `${spellCount(count)} ${noun}${count === 1 ? "" : "s"}`;
}
