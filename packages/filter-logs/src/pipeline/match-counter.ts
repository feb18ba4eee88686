import type { Io } from "@pipewright/cli-kit";
import type { Origin, Verdict } from "@pipewright/log-records";
import type { FilterOptions } from "../flags.ts";
import { MOST_VALUES, SeenValues } from "./seen-values.ts";

/** Counts the matches of all inputs, and applies -m, -q and --unique to them. */
export class MatchCounter {
  matches = 0;
  private readonly limit: number;
  private readonly seen = new SeenValues();
  /** For each input, the line of the first match that came after the limit. */
  private readonly refusedAt = new Map<Origin, number>();
  private hasOverflowed = false;

  constructor(
    private readonly options: FilterOptions,
    private readonly io: Io,
  ) {
    // With a cursor, -q asks whether there is anything new, so it must read to the end.
    const stopsAtFirst = options.quiet && (options.cursor === undefined || options.follow);
    this.limit = Math.min(options.maxCount ?? Infinity, stopsAtFirst ? 1 : Infinity);
  }

  get isFull(): boolean {
    return this.matches >= this.limit;
  }

  firstRefusedLine(origin: Origin): number | undefined {
    return this.refusedAt.get(origin);
  }

  /** Whether a record that the selectors kept counts as a match. */
  admit({ record, lineNumber }: Verdict): boolean {
    if (this.isFull) {
      if (!this.refusedAt.has(record.origin)) this.refusedAt.set(record.origin, lineNumber);
      return false;
    }
    const { unique } = this.options;
    const value = unique === undefined ? undefined : record.field(unique)?.text;
    if (value !== undefined && !this.seen.add(value)) return false;
    if (this.seen.isFull && !this.hasOverflowed) {
      this.hasOverflowed = true;
      this.io.messages.error(
        `--unique remembers ${MOST_VALUES} values, and ${unique} has more; later ones may repeat`,
      );
    }
    this.matches++;
    return true;
  }
}
