import type { Selection } from "../query/selection.ts";
import { MAYBE, type Truth, YES } from "../query/truth.ts";
import { HOLD_MS } from "../records/line-batch.ts";
import { LogRecord } from "../records/log-record.ts";
import type { Piece, Verdict } from "./piece.ts";

export interface HoldOptions {
  readonly selection: Selection;
  /** Hold a record until it is whole, even when its first line settles the verdict. */
  readonly wantsWhole: boolean;
  /** Pass on the records that do not match too. */
  readonly keepsUnmatched: boolean;
}

/** A record whose lines are still being gathered. */
export class HeldRecord {
  size = 0;
  touchedAt = 0;
  isComplete = false;
  isReleased = false;
  /** For a record that is judged again with its late lines: the first verdict, and how many lines that had. */
  firstVerdict: { readonly verdict: Verdict; readonly lines: number } | undefined;
  /** Set where only the late lines of such a record are passed on. */
  lateLines: LogRecord | undefined;

  constructor(
    public verdict: Verdict,
    readonly record: LogRecord,
    public truth: Truth,
    readonly isHistory: boolean,
  ) {}
}

/** Lines of one record that stood together in the input. */
interface LineRun {
  readonly held: HeldRecord;
  readonly lineNumber: number;
  readonly from: number;
  to: number;
  size: number;
}

/** Past this, the oldest record is passed on as it stands, and the rest of it follows later. */
const MOST_HELD_BYTES = 4 * 1024 * 1024;
const BYTES_TO_HOLD_A_LINE = 48;
const BYTES_TO_HOLD_A_RUN = 400;

/** Lines in the input's order, each held until its record and all earlier ones can be judged. */
export class HoldQueue {
  waitedMs = 0;
  private runs: LineRun[] = [];
  private heldBytes = 0;

  constructor(
    private readonly options: HoldOptions,
    private readonly emit: (piece: Piece) => void,
  ) {}

  get firstHeldLine(): number | undefined {
    return this.runs[0]?.lineNumber;
  }

  get isEmpty(): boolean {
    return this.runs.length === 0;
  }

  /** Whether the record's stream has been silent for so long that the record is taken as whole. */
  isStale(held: HeldRecord): boolean {
    return this.waitedMs - held.touchedAt >= HOLD_MS;
  }

  /** Queues the record's line at `index`. */
  add(held: HeldRecord, index: number, lineNumber: number): void {
    let run = this.runs.at(-1);
    let size = (held.record.lines[index]?.length ?? 0) + BYTES_TO_HOLD_A_LINE;
    if (run?.held !== held) {
      run = { held, lineNumber, from: index, to: index, size: 0 };
      this.runs.push(run);
      size += BYTES_TO_HOLD_A_RUN;
    }
    run.to++;
    run.size += size;
    held.size += size;
    held.touchedAt = this.waitedMs;
    this.heldBytes += size;
  }

  /** Passes on what is ready, or everything. No earlier drain has seen the lines from `newFrom`. */
  drain(isForced: boolean, newFrom = Infinity): void {
    let done = 0;
    for (const { held, lineNumber, from, to, size } of this.runs) {
      if (!held.isReleased) {
        if (!isForced && !this.isReady(held, lineNumber >= newFrom)) break;
        this.judge(held);
      }
      done++;
      this.heldBytes -= size;
      const { verdict, lateLines } = held;
      if (held.isHistory || !(verdict.isMatch || this.options.keepsUnmatched)) continue;
      const earlier = lateLines ? (held.firstVerdict?.lines ?? 0) : 0;
      this.emit({
        verdict,
        record: lateLines ?? held.record,
        from: Math.max(0, from - earlier),
        to: to - earlier,
      });
    }
    if (done > 0) this.runs = this.runs.slice(done);
  }

  private isReady(held: HeldRecord, isNew: boolean): boolean {
    const { selection, wantsWhole } = this.options;
    if (held.isComplete || this.heldBytes > MOST_HELD_BYTES || this.isStale(held)) return true;
    if (wantsWhole) return false;
    const isWorthTrying = held.truth === MAYBE && isNew && selection.staysMatched;
    if (isWorthTrying && selection.matches(held.record)) held.truth = YES;
    return held.truth !== MAYBE;
  }

  private judge(held: HeldRecord): void {
    const { record, firstVerdict, truth } = held;
    const isMatch = truth === MAYBE ? this.options.selection.matches(record) : truth === YES;
    held.isReleased = true;
    if (isMatch) held.truth = YES;
    if (firstVerdict && (firstVerdict.verdict.isShown || !isMatch)) {
      // Its earlier lines are out already, or may yet be shown as context, so they do not come again.
      const late = record.lines.slice(firstVerdict.lines);
      held.lateLines = new LogRecord(
        record.origin,
        record.code,
        late,
        undefined,
        firstVerdict.verdict.record,
      );
      held.verdict = isMatch ? { ...held.verdict, record: held.lateLines } : firstVerdict.verdict;
    } else if (firstVerdict) {
      firstVerdict.verdict.isReplaced = true;
    }
    // A record that continues another was judged with that one.
    if (record.continues) return;
    held.verdict.isMatch = isMatch;
    if (held.isHistory) held.verdict.isShown = isMatch;
  }
}
