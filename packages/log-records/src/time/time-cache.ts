import type { TimeResolver } from "./time-resolver.ts";

/** It starts small, since each of a thousand inputs has one. */
const FEWEST_SLOTS = 1 << 4;
const MOST_SLOTS = 1 << 14;

/** The start of each quarter hour, by the hash that the kernel takes of a time's text. */
export class TimeCache {
  /** The result of the last call of `has` or `learn`. It is NaN for text that is no time. */
  start = NaN;
  /** The hash that `start` belongs to. Most times share it with the one before. */
  private hash = NaN;
  /** Pairs of a hash and its start. */
  private slots: Float64Array | undefined;
  private assumptions = "";

  constructor(private readonly clock: TimeResolver) {}

  /** Call this before each batch. It forgets what the clock would now read in another way. */
  refresh(): void {
    const { assumptions } = this.clock;
    if (assumptions !== this.assumptions) [this.slots, this.hash] = [undefined, NaN];
    this.assumptions = assumptions;
  }

  has(hash: number): boolean {
    return hash === this.hash || this.lookUp(hash);
  }

  private lookUp(hash: number): boolean {
    const { slots } = this;
    if (slots === undefined) return false;
    const slot = slotOf(hash, slots);
    if (slots[slot] !== hash) return false;
    this.start = slots[slot + 1] as number;
    this.hash = hash;
    return true;
  }

  learn(hash: number, text: string, sinceQuarter: number): void {
    this.start = (this.clock.read(text) ?? NaN) - sinceQuarter;
    this.refresh();
    this.hash = hash;
    this.slots ??= new Float64Array(2 * FEWEST_SLOTS);
    const isCrowded = this.slots[slotOf(hash, this.slots)] !== 0;
    if (isCrowded && this.slots.length < 2 * MOST_SLOTS)
      this.slots = new Float64Array(4 * this.slots.length);
    this.slots.set([hash, this.start], slotOf(hash, this.slots));
  }
}

/** A hash is always odd. */
function slotOf(hash: number, { length }: Float64Array): number {
  return hash & (length - 2);
}
