import { resolve } from "node:path";
import { type Io, pause, reject } from "@pipewright/cli-kit";
import { fromBytes } from "../bytes/source.ts";
import type { CursorFile } from "../cursor/cursor-file.ts";
import { CAUGHT_UP, type Input, type Segment } from "../inputs/input.ts";
import { lineOf, showLine } from "./entry-line.ts";
import { fieldOf, type JournalEntry } from "./export-format.ts";
import { isSameEntry, isSuccessor, timeOf } from "./journal-cursor.ts";
import { Journalctl } from "./journalctl.ts";

export interface JournalOptions {
  readonly journalDir: string | undefined;
  readonly unit: readonly string[];
  readonly follow: boolean;
  /** Entries outside these times, in milliseconds since 1970, are of no interest. */
  readonly since?: number | undefined;
  readonly until?: number | undefined;
}

/** So many are read again before a cursor, to find the record that the next entries continue. */
const HISTORY_ENTRIES = 500;
/** With a cursor, following is broken off this often, so that it moves on while a unit is quiet. */
const FOLLOW_MS = 300_000;
const POLL_MS = 1000;
/** journalctl refuses a time before 1970 or after 9999. */
const LATEST_MS = Date.UTC(9999, 0);

/** The journal, with a line for each entry. */
export class JournalInput implements Input {
  readonly name: string;
  readonly isLive: boolean;
  readonly canBeReadAgain = true;
  readonly show = showLine;
  private readonly key: string;
  private readonly units: readonly string[];
  /** The journal's cursor of the last entry that was read, or passed over as another unit's. */
  private reached: string | undefined;

  constructor(
    private readonly options: JournalOptions,
    private readonly cursor: CursorFile | undefined,
    private readonly io: Io,
  ) {
    const { journalDir, unit, follow } = options;
    this.name = journalDir === undefined ? "the journal" : `the journal in ${journalDir}`;
    this.isLive = follow;
    this.units = [...new Set(unit)].sort().map((name) => `--unit=${name}`);
    this.key = [journalDir === undefined ? "system" : resolve(journalDir), ...this.units].join(" ");
    this.reached = cursor?.journals.get(this.key);
  }

  writtenAt(): number {
    return Date.now();
  }

  async *segments(stop: AbortSignal): AsyncGenerator<Segment | typeof CAUGHT_UP> {
    const { journalDir, unit, follow, since, until } = this.options;
    const isFirstRun = this.reached === undefined;
    const journalctl = new Journalctl(journalDir, isFirstRun, this.io.messages, stop);
    const { last, hasFiles } = await journalctl.probe();
    if (!hasFiles && !follow) reject("there are no journal files");
    if (last !== undefined && (last !== this.reached || follow)) {
      yield* this.resume(journalctl, stop);
      yield* this.read(journalctl);
      if (isFirstRun && !this.reached && unit.length > 0 && (since ?? until) === undefined)
        this.io.messages.warn(`${this.name} has no entries of ${unit.join(" or ")}`);
      yield* this.passOtherUnits(last, stop);
    }
    if (!follow) return;
    yield CAUGHT_UP;
    yield* this.follow(journalctl, stop);
  }

  private async *follow(journalctl: Journalctl, stop: AbortSignal): AsyncGenerator<Segment> {
    const { journalDir, unit, until = Infinity } = this.options;
    // journalctl expands a glob only as it starts, so it would never see a new unit.
    const isPolled = unit.some((name) => /[*?[]/.test(name));
    // Without --merge it follows only one boot, and a folder may have those of other machines.
    const flags = ["--follow", "--no-tail", ...(journalDir === undefined ? [] : ["--merge"])];
    do {
      if (!isPolled) yield* this.read(journalctl, flags, this.cursor && FOLLOW_MS);
      const { last } = await journalctl.probe();
      if (last === undefined || last === this.reached) continue;
      yield* this.read(journalctl);
      yield* this.passOtherUnits(last, stop);
      if (timeOf(last) >= 1000 * until) return;
    } while (await pause(POLL_MS, stop));
  }

  /** After a read to the end. Otherwise a vacuum of their entries would look like a loss. */
  private *passOtherUnits(last: string, stop: AbortSignal): Generator<Segment> {
    const isInside = timeOf(last) < 1000 * (this.options.until ?? Infinity);
    if (!stop.aborted && isInside && timeOf(last) > timeOf(this.reached))
      yield this.segmentOf([], last);
  }

  /** The entries just before the cursor, if its own is still there. */
  private async *resume(journalctl: Journalctl, stop: AbortSignal): AsyncGenerator<Segment> {
    const { reached } = this;
    if (reached === undefined) return;
    const [found] = await journalctl.first(1, [`--cursor=${reached}`]);
    const next = found && cursorOf(found);
    if (isSameEntry(next, reached)) {
      const args = [`--cursor=${reached}`, "--reverse", ...this.units];
      const entries = await journalctl.first(HISTORY_ENTRIES, args);
      yield { source: textOf(entries.reverse()), isHistory: true };
    } else if (!stop.aborted && !isSuccessor(next, reached)) {
      this.io.messages.error(
        `${this.name}: entries since the last run were vacuumed or removed, and are missed; keep more in journald.conf, or run more often`,
      );
      // With nothing after it, as when the clock was set back, all that is left counts as new.
      if (!found) this.reached = undefined;
    }
  }

  private async *read(
    journalctl: Journalctl,
    more: readonly string[] = [],
    limitMs?: number,
  ): AsyncGenerator<Segment> {
    const { reached: from } = this;
    const { since = 0, until } = this.options;
    // It takes only one of the two. Before systemd 255, --after-cursor with --unit skips an entry.
    const start = from === undefined ? `--since=${spell(since)}` : `--cursor=${from}`;
    const end = until === undefined ? [] : [`--until=${spell(Math.max(since, until))}`];
    for await (const entries of journalctl.entries(
      [start, ...end, ...this.units, ...more],
      limitMs,
    )) {
      const fresh = entries.filter((entry) => !isSameEntry(cursorOf(entry), from));
      const last = fresh.at(-1);
      if (last) yield this.segmentOf(fresh, cursorOf(last));
    }
  }

  private segmentOf(entries: readonly JournalEntry[], end: string): Segment {
    this.reached = end;
    const cursors = entries.map(cursorOf);
    const markDone = async (lines?: number): Promise<void> => {
      this.cursor?.journals.set(this.key, lines === undefined ? end : (cursors[lines - 1] ?? end));
    };
    return { source: textOf(entries), markDone };
  }
}

function textOf(entries: readonly JournalEntry[]): Segment["source"] {
  return fromBytes(Buffer.from(entries.map(lineOf).join(""), "latin1"));
}

function cursorOf(entry: JournalEntry): string {
  return fieldOf(entry, "__CURSOR") ?? "";
}

function spell(time: number): string {
  return `@${(Math.min(LATEST_MS, Math.max(1, time)) / 1000).toFixed(3)}`;
}
