import { opensRecord, type Piece, type Verdict } from "@pipewright/log-records";

const SLACK = 64;

/** The pieces of the last few records, in order: for -B and -n. */
export class Backlog {
  private pieces: Piece[] = [];
  private counted = 0;

  /** Keeps the last `size` records that `counts`, and up to `lead` others before the first of them. */
  constructor(
    private readonly size: number,
    private readonly counts: (verdict: Verdict) => boolean = () => true,
    private readonly lead = 0,
  ) {}

  add(piece: Piece): void {
    this.pieces.push(piece);
    if (opensRecord(piece) && this.counts(piece.verdict) && ++this.counted > 2 * this.size + SLACK)
      this.trim();
  }

  take(): Piece[] {
    this.trim();
    this.counted = 0;
    return this.pieces.splice(0);
  }

  private trim(): void {
    const kept = new Set<Verdict>();
    let [counted, lead] = [0, this.size > 0 ? this.lead : 0];
    for (const { verdict } of this.pieces.filter(opensRecord).reverse()) {
      if (verdict.isReplaced) continue;
      const isCounted = this.counts(verdict);
      if (counted < this.size) counted += isCounted ? 1 : 0;
      else if (isCounted || lead-- <= 0) break;
      kept.add(verdict);
    }
    for (const { verdict } of this.pieces) verdict.isShown &&= kept.has(verdict);
    this.pieces = this.pieces.filter(({ verdict }) => kept.has(verdict));
    this.counted = counted;
  }
}
