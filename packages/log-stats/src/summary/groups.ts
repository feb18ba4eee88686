import { limitGarbage } from "@pipewright/cli-kit";
import type { Level } from "@pipewright/log-records";
import { keepText } from "../values/kept-text.ts";
import { RecordTotals, type StoredTotals } from "./record-totals.ts";

/** The text of each --by field, or null where it is missing. */
export type GroupKey = readonly (string | null)[];

export interface StoredGroups {
  readonly kept: readonly (StoredTotals & { readonly key: GroupKey })[];
  readonly folded: StoredTotals;
}

class Group extends RecordTotals {
  constructor(
    readonly id: string,
    readonly key: GroupKey,
  ) {
    super();
  }

  override get bytes(): number {
    return super.bytes + 150 + 4 * this.id.length;
  }
}

export const MOST_GROUPS = 50_000;
const MOST_BYTES = 32 * 1024 * 1024;
const LONGEST_VALUE = 2000;

function idOf(key: GroupKey): string {
  const [only] = key;
  if (key.length === 1 && only) return only;
  return key.length === 1 ? (only === null ? "\ud800" : "") : JSON.stringify(key);
}

/**
 * The totals for each key. When there are too many, the smaller half is folded into one, so that a
 * key that becomes frequent late still gets a group.
 */
export class Groups {
  readonly folded = new RecordTotals();
  private readonly groups = new Map<string, Group>();
  private bytes = 0;

  add(key: GroupKey, level: Level, duration: number): void {
    const group = this.groupOf(key);
    const before = group.bytes;
    group.add(level, duration);
    this.grow(group.bytes - before);
  }

  merge({ kept, folded }: StoredGroups): void {
    this.folded.merge(folded);
    for (const stored of kept) {
      const group = this.groupOf(stored.key);
      const before = group.bytes;
      group.merge(stored);
      this.grow(group.bytes - before);
    }
  }

  hasValueAt(index: number): boolean {
    return (
      this.folded.records > 0 || [...this.groups.values()].some(({ key }) => key[index] !== null)
    );
  }

  largestFirst(): Group[] {
    return [...this.groups.values()].sort(
      (a, b) => b.records - a.records || (a.id < b.id ? -1 : 1),
    );
  }

  store(): StoredGroups {
    const kept = this.largestFirst().map((group) => ({ key: group.key, ...group.store() }));
    return { kept, folded: this.folded.store() };
  }

  private groupOf(given: GroupKey): Group {
    const known = this.groups.get(idOf(given));
    if (known) return known;
    const key = given.map((value) => value && keepText(value, LONGEST_VALUE));
    const id = idOf(key);
    let group = this.groups.get(id);
    if (!group) {
      group = new Group(id, key);
      this.groups.set(id, group);
      this.bytes += group.bytes;
    }
    return group;
  }

  private grow(bytes: number): void {
    this.bytes += bytes;
    if (this.groups.size <= MOST_GROUPS && this.bytes <= MOST_BYTES) return;
    for (const group of [...this.groups.values()].sort((a, b) => a.records - b.records)) {
      if (this.groups.size <= MOST_GROUPS / 2 && this.bytes <= MOST_BYTES / 2) break;
      this.groups.delete(group.id);
      this.bytes -= group.bytes;
      this.folded.addAll(group);
      limitGarbage();
    }
  }
}
