import { type Messages, spellCount } from "@pipewright/cli-kit";
import {
  type IdFields,
  IdSet,
  type LineBatch,
  type Origin,
  opensRecord,
  type Piece,
} from "@pipewright/log-records";
import type { MatchCounter } from "../pipeline/match-counter.ts";
import type { PipelineStage } from "../pipeline/record-pipeline.ts";
import { BloomFilter } from "./bloom-filter.ts";

const MOST_RECORDS = 50_000;
const MOST_BYTES = 8 * 1024 * 1024;
/** For the selected ids. Past it, those from before the last time that it was passed are forgotten. */
const MOST_ID_BYTES = 32 * 1024 * 1024;
/** While input flows, what is due waits, so that requests that overlap come out in the input's order. */
const PAUSE_MS = 100;

interface RecentRecord {
  readonly piece: Piece;
  readonly ids: readonly string[];
  readonly number: number;
  readonly bytes: number;
  /** For each id, the number of the last entry before this one that has it. */
  readonly earlier: readonly (number | undefined)[];
  isDue: boolean;
}

export interface RecentRecordsSetup {
  /** Those that are known to be selected. */
  readonly ids: IdSet;
  readonly idFields: IdFields;
  /** Applies -m and --unique to the selected records. */
  readonly chooser: MatchCounter;
  readonly follows: boolean;
}

/** The recent records of a stream, from which a selected one takes those that have its id. */
export class RecentRecords implements PipelineStage {
  private next: (piece: Piece) => void = () => {};
  private readonly ring: (RecentRecord | undefined)[] = Array(MOST_RECORDS).fill(undefined);
  private oldest = 0;
  private end = 0;
  private bytes = 0;
  /** For each id that is not selected, the number of its last entry. */
  private readonly latest = new Map<string, number>();
  private due: RecentRecord[] = [];
  private ids: IdSet;
  private olderIds: IdSet | undefined;
  /** The ids of the records that have left without being shown. */
  private readonly dropped = new BloomFilter();
  private readonly waitedAt = new WeakMap<Origin, number>();
  private dueForMs = 0;
  private silentForMs = 0;

  constructor(
    private readonly setup: RecentRecordsSetup,
    private readonly messages: Messages,
  ) {
    this.ids = setup.ids;
  }

  get hasIds(): boolean {
    return this.ids.size > 0 || this.olderIds !== undefined;
  }

  into(next: (piece: Piece) => void): this {
    this.next = next;
    return this;
  }

  push(piece: Piece): void {
    const { idFields, chooser } = this.setup;
    const { verdict, record, from, to } = piece;
    const ids = verdict.ids ?? idFields.idsOf(verdict.record);
    if (opensRecord(piece)) {
      verdict.isMatch &&= record.isBanner || chooser.admit(verdict);
      if (verdict.isMatch) for (const id of ids) this.select(id);
    }
    const isDue = verdict.isMatch || verdict.isShown || ids.some((id) => this.isSelected(id));
    if (!isDue && ids.length === 0) return;

    let bytes = 0;
    for (let line = from; line < to; line++) bytes += record.lines[line]?.length ?? 0;
    while (this.end - this.oldest === MOST_RECORDS || this.bytes > MOST_BYTES) this.dropOldest();
    const earlier = isDue ? [] : ids.map((id) => this.latest.get(id));
    const entry = { piece, ids, number: this.end++, bytes, earlier, isDue };
    this.ring[entry.number % MOST_RECORDS] = entry;
    this.bytes += bytes;
    if (isDue) this.due.push(entry);
    else for (const id of ids) this.latest.set(id, entry.number);
  }

  pace(batch?: LineBatch): void {
    if (batch && !this.setup.follows) {
      const waitedMs = batch.waitedMs - (this.waitedAt.get(batch.origin) ?? 0);
      this.waitedAt.set(batch.origin, batch.waitedMs);
      this.silentForMs = batch.count === 0 ? this.silentForMs + waitedMs : 0;
      if (Math.max(this.dueForMs, this.silentForMs) < PAUSE_MS) {
        // Those that have left the ring were shown then.
        if (this.due.length > 2 * MOST_RECORDS) this.due = this.due.filter(({ isDue }) => isDue);
        if (this.due.length > 0) this.dueForMs += Math.min(waitedMs, PAUSE_MS / 2);
        return;
      }
    }
    for (const entry of this.due.splice(0).sort((a, b) => a.number - b.number)) this.show(entry);
    this.dueForMs = 0;
  }

  private isSelected(id: string): boolean {
    const bytes = Buffer.from(id);
    return this.ids.has(bytes) || this.olderIds?.has(bytes) === true;
  }

  private select(id: string): void {
    const bytes = Buffer.from(id);
    if (!this.ids.add(bytes) || this.olderIds?.has(bytes)) return;
    if (this.dropped.mayHave(bytes))
      this.messages.warnOnce(
        "related",
        `--related holds the last ${spellCount(MOST_RECORDS)} records or 8M of a stream, so earlier ones of ${id} and of other ids may be missed; for all, name a file`,
      );
    for (let entry = this.entryAt(this.latest.get(id)); entry; ) {
      if (!entry.isDue && !entry.piece.verdict.isShown)
        this.due.push(Object.assign(entry, { isDue: true }));
      entry = this.entryAt(entry.earlier[entry.ids.indexOf(id)]);
    }
    this.latest.delete(id);
    if (this.ids.bytes < MOST_ID_BYTES) return;
    if (this.olderIds)
      this.messages.warnOnce(
        "ids",
        "--related forgets its oldest ids, so their later records may be missed",
      );
    [this.olderIds, this.ids] = [this.ids, new IdSet()];
  }

  private entryAt(number: number | undefined): RecentRecord | undefined {
    return number === undefined || number < this.oldest
      ? undefined
      : this.ring[number % MOST_RECORDS];
  }

  private dropOldest(): void {
    const entry = this.entryAt(this.oldest);
    this.ring[this.oldest++ % MOST_RECORDS] = undefined;
    if (!entry) return;
    this.bytes -= entry.bytes;
    this.show(entry);
    for (const id of entry.ids) {
      if (this.latest.get(id) === entry.number) this.latest.delete(id);
      if (!entry.piece.verdict.isShown) this.dropped.add(Buffer.from(id));
    }
  }

  private show(entry: RecentRecord): void {
    if (!entry.isDue) return;
    entry.isDue = false;
    entry.piece.verdict.isMatch = true;
    this.next(entry.piece);
  }
}
