// Which kinds of record were told lately, and what was held back since. docs/formats.md has the format.

import { createHash } from "node:crypto";
import { isObject, type Messages } from "@pipewright/cli-kit";
import { type Alert, isItem, newAlert } from "../alert/alert.ts";
import { type AlertItem, shorten } from "../alert/fitting.ts";
import { type DigestEntry, UNLISTED_KIND } from "../gathering/digest.ts";
import type { SpoolAddress } from "./address.ts";
import type { SpoolFolder } from "./spool-folder.ts";

const VERSION = 1;
const FILE = "cooldown.json";
const MOST_KINDS = 5000;
const LONGEST_HELD_TEXT = 1000;

interface CooldownEntry {
  /** When it was last told, in milliseconds since 1970. */
  since: number;
  readonly lengthMs: number;
  readonly subject: string | null;
  readonly addresses: readonly SpoolAddress[];
  /** A check's status when it was last seen. */
  readonly status?: string | undefined;
  held?: AlertItem | undefined;
}

interface CooldownState {
  readonly version: number;
  readonly kinds: Record<string, CooldownEntry>;
}

export interface AlertWindow {
  readonly subject: string | null;
  readonly addresses: readonly SpoolAddress[];
  readonly entries: readonly DigestEntry[];
}

export class Cooldown {
  /** When the next count that is held back is due. */
  dueAt = Infinity;

  constructor(
    private readonly folder: SpoolFolder,
    private readonly messages: Messages,
  ) {}

  /** Calls `tell` with what is not held back. It is called again with the rest if that cannot be kept. */
  async filter(
    window: AlertWindow,
    lengthMs: number,
    tell: (entries: readonly DigestEntry[], isRest: boolean) => void,
  ): Promise<void> {
    await this.folder.holding("cooldown", undefined, () => {
      const { kinds } = this.load();
      const { told, held } = this.divide(window, lengthMs, kinds);
      tell(told, false);
      if (!this.save(kinds)) tell(held, true);
    });
  }

  /** Puts what was held back into the spool, where its time has ended. Any run does this for all. */
  async release(): Promise<void> {
    const hasEnded = (kind: CooldownEntry): boolean => !isCooling(kind);
    const known = Object.values(this.load().kinds);
    this.noteDue(known);
    if (!known.some(hasEnded)) return;
    await this.folder.holding("cooldown", undefined, () => {
      const { kinds } = this.load();
      const groups = new Map<string, CooldownEntry[]>();
      for (const [key, kind] of Object.entries(kinds).filter(([, one]) => hasEnded(one))) {
        const group = JSON.stringify([kind.subject, kind.addresses]);
        if (!kind.held) delete kinds[key];
        else if (!groups.get(group)?.push(kind)) groups.set(group, [kind]);
      }
      for (const group of groups.values()) {
        if (!this.folder.add(summaryOf(group), group[0]?.addresses ?? [])) continue;
        // That was its telling, so an error that goes on still comes once in each period.
        for (const kind of group) Object.assign(kind, { since: Date.now(), held: undefined });
      }
      // Otherwise a full disk would have the same counts told without pause.
      if (!this.save(kinds)) this.dueAt = Infinity;
    });
  }

  private divide(
    { subject, addresses, entries }: AlertWindow,
    lengthMs: number,
    kinds: CooldownState["kinds"],
  ): Record<"told" | "held", DigestEntry[]> {
    const scope = JSON.stringify([subject, addresses.map(({ mark }) => mark)]);
    const keyOf = ({ kind }: DigestEntry): string =>
      createHash("sha256").update(scope).update(kind).digest("hex").slice(0, 24);
    const statuses = new Map<string, string | undefined>();
    const isNews = (entry: DigestEntry): boolean => {
      const key = keyOf(entry);
      const known = kinds[key];
      const before = statuses.has(key) ? statuses.get(key) : known?.status;
      statuses.set(key, entry.status);
      return (
        entry.isEvent || !known || !isCooling({ ...known, lengthMs }) || before !== entry.status
      );
    };
    const news = new Set(entries.filter(isNews));
    // Lines that are no errors make sense only together, as a report or as the context of an error.
    const isWhole = [...news].some(({ isError }) => !isError);
    const isTold = (entry: DigestEntry): boolean =>
      isWhole || news.has(entry) || (news.size > 0 && !entry.isError);

    const result: Record<"told" | "held", DigestEntry[]> = { told: [], held: [] };
    let count = Object.keys(kinds).length;
    for (const entry of entries) {
      const key = keyOf(entry);
      const known = kinds[key];
      if (known && !news.has(entry)) {
        if (!isTold(entry)) known.held = joined(known.held, entry.item);
        result[isTold(entry) ? "told" : "held"].push(entry);
        continue;
      }
      // What was held back comes with the record that ends its time: as a count, unless it says otherwise.
      const { item, status } = entry;
      const held = known?.held;
      const isAlike = known?.status === status;
      if (held && !isAlike) result.told.push({ ...entry, item: held });
      const similar = item.similar + ((isAlike && held?.count) || 0);
      result.told.push({ ...entry, item: { ...item, similar } });
      if (known || entry.kind === UNLISTED_KIND || count++ < MOST_KINDS)
        kinds[key] = { since: Date.now(), lengthMs, subject, addresses, status: entry.status };
      else
        this.messages.warnOnce(
          "kinds",
          `--cooldown remembers ${MOST_KINDS} kinds, so others may be told again`,
        );
    }
    return result;
  }

  private load(): CooldownState {
    return this.folder.read(FILE, VERSION, isState) ?? { version: VERSION, kinds: {} };
  }

  private save(kinds: CooldownState["kinds"]): boolean {
    this.noteDue(Object.values(kinds));
    return this.folder.write(FILE, { version: VERSION, kinds });
  }

  private noteDue(kinds: readonly CooldownEntry[]): void {
    this.dueAt = Math.min(
      ...kinds.flatMap(({ held, since, lengthMs }) => (held ? since + lengthMs : [])),
    );
  }
}

/** A clock that was set back ends it too. */
function isCooling({ since, lengthMs }: CooldownEntry): boolean {
  return Date.now() - since < lengthMs && since < Date.now() + 60_000;
}

/** The latest record stands for all of its kind. */
function joined(before: AlertItem | undefined, item: AlertItem): AlertItem {
  const count = (before?.count ?? 0) + item.count + item.similar;
  return { ...item, text: shorten(item.text, LONGEST_HELD_TEXT), count, similar: 0 };
}

function summaryOf(kinds: readonly CooldownEntry[]): Alert {
  const items = kinds.flatMap(({ held }) => held ?? []);
  const sum = (some: readonly AlertItem[]): number =>
    some.reduce((total, { count }) => total + count, 0);
  return {
    ...newAlert(kinds[0]?.subject ?? null, sum(items), items),
    checks: { records: sum(items.filter(({ isCheck }) => isCheck)), news: [] },
    heldSince: new Date(Math.min(...kinds.map(({ since }) => since))).toISOString(),
  };
}

function isState(value: unknown): value is CooldownState {
  const isAddress = (address: unknown): boolean =>
    isObject(address) && /^[a-z]+ [\da-f]{8}$/.test(`${address.kind} ${address.mark}`);
  const isKind = (kind: unknown): boolean =>
    isObject(kind) &&
    [kind.since, kind.lengthMs].every(Number.isFinite) &&
    Array.isArray(kind.addresses) &&
    kind.addresses.every(isAddress) &&
    (kind.held === undefined || isItem(kind.held));
  return (
    isObject(value) &&
    value.version === VERSION &&
    isObject(value.kinds) &&
    Object.values(value.kinds).every(isKind)
  );
}
