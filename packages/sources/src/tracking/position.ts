import { createHash } from "node:crypto";

export const TAIL_BYTES = 1024;

/** A place in a file, with the bytes before it. They tell later whether it is still the same file. */
export class Position {
  constructor(
    readonly offset = 0,
    readonly tail: Buffer = Buffer.alloc(0),
  ) {}

  get digest(): string {
    return createHash("sha256").update(this.tail).digest("hex");
  }

  after(bytes: Uint8Array): Position {
    const tail = Buffer.concat([this.tail, bytes.subarray(-TAIL_BYTES)]).subarray(-TAIL_BYTES);
    return new Position(this.offset + bytes.length, tail);
  }
}
