import { type CheckNews, latestNews } from "../alert/alert.ts";
import { type Item, likenessOf } from "../alert/fitting.ts";

/** What a cooldown goes by. */
export interface Traits {
  /** The same for records that differ only in their values. */
  readonly kind: string;
  /** It is a warning or worse, or about a check, and so makes sense alone. */
  readonly isError: boolean;
  /** check-health means it to be told: a change, a reminder or a certificate's end. */
  readonly isEvent: boolean;
  /** A check's. */
  readonly status: string | undefined;
}

/** One record of the input. What is costly is only worked out for one that is kept. */
export interface Reading {
  /** The same for a repeat. */
  readonly key: string;
  readonly text: string;
  readonly time: number | undefined;
  readonly check?: { readonly name: string; readonly isUp: boolean } | undefined;
  traits(): Traits;
}

export interface Entry extends Traits {
  readonly item: Item;
}

type Counts = { -readonly [K in keyof Item]: Item[K] };

/** Far more than a message shows. Half of each is kept for records of a new kind. */
const MOST_ITEMS = 5000;
const MOST_CHARACTERS = 8_000_000;
/** As many as check-health watches. */
const MOST_CHECKS = 10_000;
const LONGEST_NEWS = 500;

/** The records of one window, with their repeats folded. Past its bounds it only counts. */
export class Digest {
  total = 0;
  readonly entries: Entry[] = [];
  /** The records that no entry counts, and how many of those are about checks. */
  unlisted = 0;
  unlistedChecks = 0;
  private readonly byKey = new Map<string, Counts>();
  private readonly lastAlike = new Map<string, Counts>();
  private readonly newsByName = new Map<string, CheckNews[]>();
  private characters = 0;

  get news(): CheckNews[] {
    return [...this.newsByName.values()].flat();
  }

  add({ text, key, time, check, traits }: Reading): void {
    this.total++;
    if (check) this.addNews({ ...check, text });
    const last = time === undefined ? null : time;
    const repeated = this.byKey.get(key);
    if (repeated) {
      repeated.count++;
      if (last !== null) repeated.last = new Date(last).toISOString();
      return;
    }
    const likeness = likenessOf(text);
    const relative = this.lastAlike.get(likeness);
    const fullness = Math.max(this.byKey.size / MOST_ITEMS, this.characters / MOST_CHARACTERS);
    if (fullness >= (relative ? 0.5 : 1)) {
      if (relative && !check) relative.similar++;
      else this.unlisted++;
      if (check) this.unlistedChecks++;
      return;
    }
    const item = {
      text: copyOf(text),
      count: 1,
      last: null,
      similar: 0,
      ...(check && { isCheck: true }),
    };
    const own = traits();
    this.entries.push({ ...own, kind: copyOf(own.kind), item });
    this.byKey.set(copyOf(key), item);
    this.lastAlike.set(copyOf(likeness), item);
    this.characters += text.length + key.length;
  }

  private addNews({ name, isUp, text }: CheckNews): void {
    const known = this.newsByName.get(name);
    if (!known && this.newsByName.size >= MOST_CHECKS) return;
    const news = { name: copyOf(name), isUp, text: copyOf(text.slice(0, LONGEST_NEWS)) };
    this.newsByName.set(news.name, latestNews([...(known ?? []), news]));
  }
}

/** A piece of a string keeps the whole alive, and a line may have 64 MB. */
function copyOf(text: string): string {
  return Buffer.from(text).toString();
}
