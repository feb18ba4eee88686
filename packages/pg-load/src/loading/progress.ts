import {
  counted,
  formatDuration,
  type Io,
  metricMaker,
  samplesBy,
  serve,
  showProgress,
} from "@pipewright/cli-kit";
import type { ByteInput } from "@pipewright/sources";
import type { LoadOptions } from "../flags.ts";

/** Each row of the input is one of these. */
export interface RowCounts {
  rows: number;
  skipped: number;
  rejected: number;
}

/** What has been committed, and the ways in which it is shown. */
export class LoadProgress {
  readonly counts: RowCounts = { rows: 0, skipped: 0, rejected: 0 };
  /** Rows of a transaction that is still open. */
  pending = 0;
  /** The line on which the last row that is dealt with starts. */
  lastLine = 0;
  /** A commit got no answer. */
  isInDoubt = false;
  private readonly startedAt = performance.now();
  private bar: { stop(): void } | undefined;

  constructor(private readonly io: Io) {}

  add(counts: RowCounts): void {
    for (const key of ["rows", "skipped", "rejected"] as const) this.counts[key] += counts[key];
  }

  /** A bar would wipe out the rows that someone is typing, so `isTyped` leaves it out. */
  async show(
    { listen, reportingPeriod }: LoadOptions,
    input: ByteInput,
    isTyped: boolean,
  ): Promise<void> {
    const { io, counts } = this;
    const metric = metricMaker("pg-load");
    const byResult = (): Record<string, number> => ({
      loaded: counts.rows,
      skipped: counts.skipped,
      rejected: counts.rejected,
    });
    if (listen)
      await serve(listen, io, () => [
        metric(
          "counter",
          "rows_total",
          "Rows of the input, by what became of them.",
          samplesBy("result", byResult()),
        ),
      ]);
    if (reportingPeriod) {
      const report = (): void =>
        io.messages.info(`after ${formatDuration(this.elapsedMs)}: ${this.describePace()}`);
      setInterval(report, reportingPeriod);
    }
    if (isTyped) return;
    this.bar = await showProgress(io, () => ({
      share: input.shareRead,
      detail: this.describePace(),
    }));
  }

  print(): void {
    this.bar?.stop();
    this.io.out.text(`${JSON.stringify({ ...this.counts, duration_ms: this.elapsedMs })}\n`);
  }

  private get elapsedMs(): number {
    return Math.round(performance.now() - this.startedAt);
  }

  private describePace(): string {
    const rows = this.counts.rows + this.pending;
    return `${counted(rows, "row")}, ${Math.round((rows / Math.max(1, this.elapsedMs)) * 1000)} a second`;
  }
}
