import type { Rows } from "./rows.ts";

const LONG_BYTES = 8 * 1024;

/** Memory for the long runs of one batch, and then of another: fresh pages cost more than the copy. */
export class Room {
  private readonly buffer: Buffer;
  private used = 0;

  constructor(bytes: number) {
    this.buffer = Buffer.allocUnsafeSlow(bytes);
  }

  /** The same rows, moved here if that pays. They are valid until `clear`. */
  keep(rows: Rows): Rows {
    const { buffer, used } = this;
    const { raw, count } = rows;
    const fits = raw.length >= LONG_BYTES && used + raw.length <= buffer.length;
    if (count === 1 || !fits || typeof raw !== "string") return rows;
    this.used += buffer.write(raw, used, "latin1");
    const kept = buffer.subarray(used, this.used);
    return { ...rows, raw: kept, data: kept };
  }

  clear(): this {
    this.used = 0;
    return this;
  }
}
