import { type Item, kindOf } from "../fitting.ts";

/** One record of the input. */
export interface Reading {
  readonly text: string;
  /** The same for a repeat. */
  readonly key: string;
  readonly time: number | undefined;
}

type Tally = { -readonly [K in keyof Item]: Item[K] };

/** Far more than a message shows. Half of each is kept for records of a new kind. */
const MOST_ITEMS = 5000;
const MOST_CHARACTERS = 8_000_000;

/** The records of one window, with their repeats folded. Past its bounds it only counts. */
export class Digest {
  total = 0;
  private readonly byKey = new Map<string, Tally>();
  private readonly lastOfKind = new Map<string, Tally>();
  private characters = 0;

  get items(): Item[] {
    return [...this.byKey.values()];
  }

  add({ text, key, time }: Reading): void {
    this.total++;
    const repeated = this.byKey.get(key);
    if (repeated) {
      repeated.count++;
      if (time !== undefined) repeated.last = new Date(time).toISOString();
      return;
    }
    const kind = kindOf(text);
    const relative = this.lastOfKind.get(kind);
    const fullness = Math.max(this.byKey.size / MOST_ITEMS, this.characters / MOST_CHARACTERS);
    if (fullness >= (relative ? 0.5 : 1)) {
      if (relative) relative.similar++;
      return;
    }
    const item = { text: copyOf(text), count: 1, last: null, similar: 0 };
    this.byKey.set(copyOf(key), item);
    this.lastOfKind.set(copyOf(kind), item);
    this.characters += text.length + key.length;
  }
}

/** A piece of a string keeps the whole alive, and a line may have 64 MB. */
function copyOf(text: string): string {
  return Buffer.from(text).toString();
}
