import { LEVEL_NAMES, type Level, type LevelName, levelCode } from "@pipewright/log-records";
import { Distribution, type StoredDistribution } from "../values/distribution.ts";

export const ERROR = levelCode("error");
/** From the mildest to the worst, and then unknown. */
export const LEVEL_ORDER: readonly LevelName[] = [...LEVEL_NAMES.slice(1), "unknown"];

export interface StoredTotals {
  readonly levels: Readonly<Partial<Record<LevelName, number>>>;
  readonly duration_ms: StoredDistribution | null;
}

/** The levels and durations of some records: all of them, or one group. */
export class RecordTotals {
  records = 0;
  readonly levels: number[] = LEVEL_NAMES.map(() => 0);
  durations: Distribution | undefined;

  get errors(): number {
    return this.levels.slice(ERROR).reduce((sum, count) => sum + count);
  }

  /** About how much memory it takes. */
  get bytes(): number {
    return this.durations ? 600 + this.durations.sketch.bytes : 200;
  }

  /** A missing duration is NaN. */
  add(level: Level, duration: number): void {
    this.records++;
    this.levels[level] = (this.levels[level] ?? 0) + 1;
    if (Number.isNaN(duration)) return;
    this.durations ??= new Distribution();
    this.durations.add(duration);
  }

  /** Of records whose durations are added apart. */
  addLevels(levels: Uint8Array): void {
    const counts = this.levels;
    this.records += levels.length;
    for (let index = 0; index < levels.length; index++)
      (counts[levels[index] as number] as number)++;
  }

  addAll({ records, levels, durations }: RecordTotals): void {
    this.records += records;
    for (const [level, count] of levels.entries())
      this.levels[level] = (this.levels[level] ?? 0) + count;
    if (!durations) return;
    this.durations ??= new Distribution();
    this.durations.addAll(durations);
  }

  merge({ levels, duration_ms }: StoredTotals): void {
    LEVEL_NAMES.forEach((name, level) => {
      this.records += levels[name] ?? 0;
      this.levels[level] = (this.levels[level] ?? 0) + (levels[name] ?? 0);
    });
    if (duration_ms) this.durations ??= new Distribution();
    this.durations?.merge(duration_ms);
  }

  store(): StoredTotals {
    const levels: Partial<Record<LevelName, number>> = {};
    LEVEL_NAMES.forEach((name, level) => {
      if (this.levels[level]) levels[name] = this.levels[level];
    });
    return { levels, duration_ms: this.durations?.store() ?? null };
  }
}
