import { opensRecord, type Piece, type Verdict } from "@pipewright/log-records";
import { Backlog } from "./backlog.ts";
import type { MatchCounter } from "./match-counter.ts";

export interface ContextSizes {
  readonly before: number;
  readonly after: number;
}

/** Decides which records of one sequence are shown: the matches, and their neighbours for -A, -B and -C. */
export class ContextLines {
  private readonly recent: Backlog;
  private afterLeft = 0;

  constructor(
    private readonly sizes: ContextSizes,
    private readonly counter: MatchCounter,
    private readonly show: (piece: Piece) => void,
    private readonly admits: (verdict: Verdict) => boolean = () => true,
  ) {
    this.recent = new Backlog(sizes.before);
  }

  /** Records after the last match have yet to be shown. */
  get isOwed(): boolean {
    return this.afterLeft > 0;
  }

  push(piece: Piece): void {
    if (opensRecord(piece)) this.decide(piece);
    if (piece.verdict.isShown) this.show(piece);
    else if (this.sizes.before > 0) this.recent.add(piece);
  }

  private decide({ verdict, record }: Piece): void {
    if (record.isBanner) {
      verdict.isShown = this.afterLeft > 0 || (verdict.isMatch && !this.counter.isFull);
      verdict.isMatch = false;
      return;
    }
    verdict.isMatch &&= this.admits(verdict) && this.counter.admit(verdict);
    verdict.isShown = verdict.isMatch || this.afterLeft > 0;
    this.afterLeft = verdict.isMatch ? this.sizes.after : Math.max(0, this.afterLeft - 1);
    if (!verdict.isMatch || this.sizes.before === 0) return;
    for (const earlier of this.recent.take()) {
      earlier.verdict.isShown = true;
      this.show(earlier);
    }
  }
}
