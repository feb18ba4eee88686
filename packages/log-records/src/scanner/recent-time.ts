import type { Clock } from "../time/clock.ts";
import { matchTime } from "../time/spellings.ts";

/** What follows a time within this many bytes could be a zone or a year. */
const LOOKAHEAD = 6;
const SECONDS = /^(.*\d:\d\d:)(\d\d)(?!\d)(?:[.,](\d+))?/;
const EPOCH = /^[\d.]+$/;
const ZERO = 0x30;
const WEIGHTS = [10_000, 1000, 0, 100, 10, 1];

/** The last time that was read from text. One that differs only in its seconds needs no reading. */
export class RecentTime {
  private text: Uint8Array = new Uint8Array(0);
  private isWhole = false;
  private minute = NaN;
  /** Where the seconds are in the text, with their fraction. */
  private from = 0;
  private to = 0;

  constructor(private readonly clock: Clock) {}

  read(bytes: Buffer, start: number, end: number): number | undefined {
    const { length } = this.text;
    const fits = this.isWhole ? end - start === length : end - start >= length;
    const time = fits ? this.minute + this.sinceMinute(bytes, start) : NaN;
    return Number.isNaN(time) ? this.learn(bytes, start, end) : time;
  }

  /** NaN if anything but the seconds differs. */
  private sinceMinute(bytes: Buffer, start: number): number {
    const { text, from, to } = this;
    let elapsed = 0;
    for (let index = 0; index < text.length; index++) {
      const byte = bytes[start + index] ?? 0;
      if (index < from || index >= to || index === from + 2) {
        if (byte !== text[index]) return NaN;
      } else if (byte < ZERO || byte > ZERO + 9) return NaN;
      else elapsed += (byte - ZERO) * (WEIGHTS[index - from] ?? 0);
    }
    return elapsed < 60_000 ? elapsed : NaN;
  }

  private learn(bytes: Buffer, start: number, end: number): number | undefined {
    const text = bytes.toString("utf8", start, end);
    const time = this.clock.read(text);
    if (EPOCH.test(text)) return time;
    const spelled = matchTime(text, 0) ?? "";
    const [whole = "", before] = SECONDS.exec(spelled) ?? [];
    const length = Math.min(end - start, Buffer.byteLength(spelled) + LOOKAHEAD);
    this.text = Uint8Array.from(bytes.subarray(start, start + length));
    this.isWhole = length === end - start || !spelled;
    [this.from, this.to] = [before?.length ?? 0, whole.length];
    this.minute = time === undefined || !spelled ? NaN : time - this.sinceMinute(bytes, start);
    // Otherwise those digits were not the seconds, or an epoch goes on past the lookahead.
    if (before === undefined ? !/\D/.test(spelled.replace(".", "")) : this.minute % 60_000 >= 1000)
      this.minute = NaN;
    return time;
  }
}
