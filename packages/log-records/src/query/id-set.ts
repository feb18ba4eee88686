import { reject } from "@pipewright/cli-kit";

const MOST_BYTES = 1024 * 1024 * 1024;
const LENGTH_BYTES = 4;

/** FNV-1a, with its high bits folded into the low ones that pick a slot. */
export function hashOf(bytes: Uint8Array, start: number, end: number): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ (bytes[at] ?? 0), 0x01000193);
  return hash ^ (hash >>> 15);
}

/** An exact set of texts that can be asked about a stretch of a line, with no string made. */
export class IdSet {
  size = 0;
  /** Each id's length, and then its bytes. No id starts at 0. */
  private store = Buffer.alloc(1024);
  private storeEnd = 1;
  /** Pairs of a hash and an id's place in the store. */
  private slots = new Int32Array(2 * 64);

  /** About how much memory it takes. */
  get bytes(): number {
    return this.store.length + this.slots.byteLength;
  }

  has(bytes: Uint8Array, start = 0, end = bytes.length): boolean {
    return this.slots[this.find(hashOf(bytes, start, end), bytes, start, end) + 1] !== 0;
  }

  /** True if it is new. */
  add(bytes: Uint8Array, start = 0, end = bytes.length): boolean {
    const hash = hashOf(bytes, start, end);
    const slot = this.find(hash, bytes, start, end);
    if (this.slots[slot + 1] !== 0) return false;
    const newEnd = this.storeEnd + LENGTH_BYTES + end - start;
    if (newEnd > MOST_BYTES) reject("the selected ids take over 1G; select fewer records");
    if (newEnd > this.store.length) this.store = Buffer.concat([this.store], 2 * newEnd);
    this.store.set(
      bytes.subarray(start, end),
      this.store.writeUInt32LE(end - start, this.storeEnd),
    );
    this.slots[slot] = hash;
    this.slots[slot + 1] = this.storeEnd;
    this.storeEnd = newEnd;
    if (4 * ++this.size > this.slots.length) this.grow();
    return true;
  }

  /** The id's slot, or the free one where it belongs. */
  private find(hash: number, bytes: Uint8Array, start: number, end: number): number {
    const { slots, store } = this;
    const mask = slots.length - 2;
    for (let slot = (hash << 1) & mask; ; slot = (slot + 2) & mask) {
      const place = slots[slot + 1] ?? 0;
      if (place === 0) return slot;
      if (slots[slot] !== hash || store.readUInt32LE(place) !== end - start) continue;
      let at = start;
      while (at < end && bytes[at] === store[place + LENGTH_BYTES + at - start]) at++;
      if (at === end) return slot;
    }
  }

  private grow(): void {
    const old = this.slots;
    const slots = new Int32Array(2 * old.length);
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let to = ((old[from] ?? 0) << 1) & mask;
      while (slots[to + 1] !== 0) to = (to + 2) & mask;
      slots[to] = old[from] ?? 0;
      slots[to + 1] = old[from + 1] ?? 0;
    }
    this.slots = slots;
  }
}
