export const MOST_VALUES = 3_000_000;

/**
 * A set of strings that keeps a 64-bit hash of each, so that its size does not depend on theirs.
 * Even when it is full, the chance that any two values were confused is one in four million.
 */
export class SeenValues {
  /** Pairs of words. The second is never zero in a slot that is taken. */
  private slots = new Int32Array(2 * 64);
  private count = 0;

  get isFull(): boolean {
    return this.count >= MOST_VALUES;
  }

  /** True if the value is new. Once the set is full, new values are not remembered. */
  add(value: string): boolean {
    let [low, high] = [0x9e3779b9 ^ value.length, 0x7f4a7c15];
    for (let index = 0; index < value.length; index++) {
      low = mix(low ^ value.charCodeAt(index));
      high = mix(high + low);
      low ^= high >>> 7;
    }
    const slot = this.find(low, high || 1);
    if (this.slots[slot + 1] !== 0) return false;
    if (this.isFull) return true;

    [this.slots[slot], this.slots[slot + 1]] = [low, high || 1];
    if (++this.count > 0.75 * (this.slots.length / 2)) this.grow();
    return true;
  }

  /** The slot that holds this hash, or the free one where it belongs. */
  private find(low: number, high: number): number {
    const { slots } = this;
    const mask = slots.length - 2;
    let slot = high & mask;
    while (slots[slot + 1] !== 0 && (slots[slot] !== low || slots[slot + 1] !== high))
      slot = (slot + 2) & mask;
    return slot;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(2 * old.length);
    for (let slot = 0; slot < old.length; slot += 2) {
      const [low = 0, high = 0] = [old[slot], old[slot + 1]];
      if (high === 0) continue;
      const target = this.find(low, high);
      [this.slots[target], this.slots[target + 1]] = [low, high];
    }
  }
}

/** MurmurHash3's finalizer, in which every bit of the input reaches every bit of the output. */
function mix(word: number): number {
  const first = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return second ^ (second >>> 16);
}
