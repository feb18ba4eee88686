import { type CheckChange, latestNews } from "../alert/alert.ts";
import { type AlertItem, likenessOf } from "../alert/fitting.ts";

/** What a cooldown goes by. */
export interface CooldownKeys {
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
export interface InputRecord {
  /** The same for a repeat. */
  readonly key: string;
  readonly text: string;
  readonly time: number | undefined;
  readonly check?: { readonly name: string; readonly isUp: boolean } | undefined;
  traits(): CooldownKeys;
}

export interface DigestEntry extends CooldownKeys {
  readonly item: AlertItem;
}

type CountedRecord = { -readonly [K in keyof AlertItem]: AlertItem[K] };

/** Far more than a message shows. Half of each is kept for records of a new kind. */
const MOST_ITEMS = 5000;
const MOST_KEPT_CHARACTERS = 8_000_000;
/** As many as check-health watches. */
const MOST_CHECKS = 10_000;
const LONGEST_NEWS = 500;
const RECORDS_BEFORE_A_STORM = 10_000;
/** Enough to get past the bookkeeping at the start of a line of JSON. */
const RAW_CHARACTERS = 2000;
/** The records past a digest's bounds are one kind, so that a cooldown holds back their count too. */
export const UNLISTED_KIND = "unlisted";
export const MAY_BE_CHECK = /status"?[:=] ?"?(?:up|down)\b/;

/** The records of one window, with their repeats folded. Past its bounds it only counts. */
export class Digest {
  total = 0;
  private readonly listed: DigestEntry[] = [];
  /** The records that no entry counts, and how many of those are about checks. */
  private unlisted = 0;
  unlistedChecks = 0;
  private readonly byKey = new Map<string, CountedRecord>();
  private readonly lastAlike = new Map<string, CountedRecord>();
  private readonly lastByRaw = new Map<string, { item: CountedRecord; raw: string | undefined }>();
  private readonly newsByName = new Map<string, CheckChange[]>();
  private characters = 0;

  get entries(): DigestEntry[] {
    if (this.unlisted === 0) return this.listed;
    const text = "records of too many kinds to show";
    const item = { text, count: this.unlisted, last: null, similar: 0 };
    const isEvent = this.unlistedChecks > 0;
    return [
      ...this.listed,
      { kind: UNLISTED_KIND, isError: true, isEvent, status: undefined, item },
    ];
  }

  get news(): CheckChange[] {
    return [...this.newsByName.values()].flat();
  }

  /** `read` is costly. In a storm it is spared for a record that is like one which was read. */
  add(raw: string, read: () => InputRecord): void {
    const isStorm = ++this.total > RECORDS_BEFORE_A_STORM && !MAY_BE_CHECK.test(raw);
    const likeness = likenessOf(raw, RAW_CHARACTERS);
    const known = this.lastByRaw.get(likeness);
    if (isStorm && known) known.item[raw === known.raw ? "count" : "similar"]++;
    else if (isStorm && this.fullness >= 1) this.unlisted++;
    else {
      const [item, isRepeat] = this.take(read());
      if (!item || this.fullness >= 1 || (known && !isRepeat)) return;
      const own = isRepeat && raw.length <= RAW_CHARACTERS ? copyOf(raw) : undefined;
      this.lastByRaw.set(known ? likeness : copyOf(likeness), { item, raw: own });
      if (!known) this.characters += 2 * likeness.length;
    }
  }

  private get fullness(): number {
    return Math.max(this.byKey.size / MOST_ITEMS, this.characters / MOST_KEPT_CHARACTERS);
  }

  /** The item that counts it, and whether that shows this very record. */
  private take({
    text,
    key,
    time,
    check,
    traits,
  }: InputRecord): [CountedRecord | undefined, isRepeat: boolean] {
    if (check) this.addNews({ ...check, text });
    const repeated = this.byKey.get(key);
    if (repeated) {
      repeated.count++;
      if (time !== undefined) repeated.last = new Date(time).toISOString();
      return [repeated, true];
    }
    const likeness = likenessOf(text);
    const relative = this.lastAlike.get(likeness);
    if (this.fullness >= (relative ? 0.5 : 1)) {
      if (relative && !check) relative.similar++;
      else this.unlisted++;
      if (check) this.unlistedChecks++;
      return [relative, false];
    }
    const item = {
      text: copyOf(text),
      count: 1,
      last: null,
      similar: 0,
      ...(check && { isCheck: true }),
    };
    const own = traits();
    this.listed.push({ ...own, kind: copyOf(own.kind), item });
    this.byKey.set(copyOf(key), item);
    this.lastAlike.set(copyOf(likeness), item);
    this.characters += text.length + key.length;
    return [item, true];
  }

  private addNews({ name, isUp, text }: CheckChange): void {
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
