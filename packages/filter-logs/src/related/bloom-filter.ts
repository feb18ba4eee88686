import { hashOf } from "@pipewright/log-records";

const BITS = 25;
const SPREADS = [0x9e3779b1, 0x85ebca6b, 0xc2b2ae35];

/** A set in 4 MB that never denies a member. With a million of them, it takes one in 1,000 others for one too. */
export class BloomFilter {
  private readonly words = new Int32Array(1 << (BITS - 5));

  add(bytes: Uint8Array): void {
    const hash = hashOf(bytes, 0, bytes.length);
    for (const spread of SPREADS) {
      const bit = Math.imul(hash, spread) >>> (32 - BITS);
      this.words[bit >> 5] = (this.words[bit >> 5] ?? 0) | (1 << (bit & 31));
    }
  }

  mayHave(bytes: Uint8Array): boolean {
    const hash = hashOf(bytes, 0, bytes.length);
    return SPREADS.every((spread) => {
      const bit = Math.imul(hash, spread) >>> (32 - BITS);
      return (this.words[bit >> 5] ?? 0) & (1 << (bit & 31));
    });
  }
}
