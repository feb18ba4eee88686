import { counted, formatDuration, spellCount } from "@pipewright/cli-kit";
import type { LevelName } from "@pipewright/log-records";
import type { Cause } from "../causes/causes.ts";
import type { StatsOptions } from "../flags.ts";
import { describeFolding } from "../report/folding.ts";
import { errorsOf, type PatternReport, type Report } from "../report/report.ts";
import { CALENDAR_UNITS, isCalendarUnit } from "../summary/periods.ts";
import { ERROR, LEVEL_ORDER } from "../summary/record-totals.ts";
import { PATTERNS_OFF } from "../summary/settings.ts";
import type { Summary } from "../summary/summary.ts";
import { chartDurations, chartTime, type TimeChart, type TimeColumn } from "./charts.ts";
import { spellDuration, spellNumber, spellPercent, spellShare } from "./spelling.ts";

export interface Bar {
  readonly label: string;
  readonly count: number;
  /** The level whose colour it has. */
  readonly tone: LevelName;
}

/** The first column is the log's own text, and the others are figures. */
export interface OutlineTable {
  readonly title: string;
  readonly head: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

export interface CauseLine {
  readonly side: string;
  readonly pair: string;
  readonly shares: string;
}

const MOST_LISTED_TIMES = 3;
const MOST_BURSTS = 5;
const MOST_BURST_PATTERNS = 3;
const LEAST_BURST_SHARE = 0.1;
/** A t beyond this is unlikely by chance, for all but the smallest samples. */
const CLEAR_T = 3;

/** What a person is told, in words and figures. Text and HTML only lay it out, and escape it. */
export class Outline {
  private readonly isOneDay: boolean;

  constructor(
    readonly report: Report,
    private readonly summary: Summary,
    private readonly options: Pick<StatsOptions, "top" | "tz" | "fill">,
  ) {
    const [first, last] = [report.first, report.last].map(
      (time) => time && this.fullTime(time).slice(0, 10),
    );
    this.isOneDay = first === last;
  }

  get headline(): string {
    const { report } = this;
    const { records, levels, slow } = report;
    if (records === 0) return "No records";
    if (levels.unknown === records) return `${counted(records, "record")}, none with a level`;
    const errors = errorsOf(report);
    const lead = `${errors === 0 ? "No errors" : counted(errors, "error")} in ${counted(records, "record")}`;
    return [
      errors > 0 ? `${lead} (${spellShare(report.error_rate)})` : lead,
      levels.fatal > 0 && `${spellCount(levels.fatal)} fatal`,
      slow.count > 0 && `${spellCount(slow.count)} slow`,
    ]
      .filter(Boolean)
      .join(", ");
  }

  /** The sentences under the headline. */
  get facts(): string[] {
    const { first, last, records, levels, patterns } = this.report;
    const facts = [...this.baselineFacts(), ...this.bucketFacts()];
    if (first && last) {
      const length = spellDuration(Date.parse(last) - Date.parse(first));
      const zone = this.zoneAt(Date.parse(last));
      facts.unshift(`From ${this.fullTime(first)} to ${this.time(last)} ${zone} (${length})`);
    }
    const { patterns: mined } = this.summary.settings;
    if (patterns.length === 0 && records > 0 && mined === ERROR && errorsOf(this.report) === 0) {
      if (levels.warn > 0)
        facts.push(`--patterns warn shows the ${counted(levels.warn, "warning")}`);
      else if (levels.unknown > 0) facts.push("--patterns all shows the most frequent messages");
    }
    return facts;
  }

  get patternLists(): { title: string; patterns: readonly PatternReport[] }[] {
    const { patterns, distinct_patterns, baseline } = this.report;
    const mined = this.summary.settings.patterns;
    const noun = mined >= ERROR && mined !== PATTERNS_OFF ? "Errors" : "Messages";
    const old = patterns.filter((pattern) => !pattern.new);
    const fresh = baseline?.new_patterns ?? 0;
    return [
      {
        title: `New since the baseline${part(baseline?.patterns.length ?? 0, fresh)}`,
        patterns: baseline?.patterns ?? [],
      },
      {
        title: `${noun}${baseline ? " seen before" : ""}${part(old.length, distinct_patterns - fresh)}`,
        patterns: old,
      },
    ].filter((list) => list.patterns.length > 0);
  }

  /** When a pattern was seen, or nothing. */
  seen({ first, last }: PatternReport): string {
    if (!first || !last) return "";
    return first === last
      ? `at ${this.time(first)}`
      : `from ${this.time(first)} to ${this.time(last)}`;
  }

  get levelBars(): Bar[] {
    const { levels } = this.report;
    const order = [...LEVEL_ORDER.slice(0, -1).reverse(), "unknown" as const];
    return order
      .filter((name) => levels[name] > 0)
      .map((name) => ({ label: name, count: levels[name], tone: name }));
  }

  timeChart(mostColumns: number): (TimeChart & { title: string }) | undefined {
    const { timeline, settings, shapes } = this.summary;
    // Columns of a week would not start on Mondays.
    const leastMs = isCalendarUnit(settings.bucket)
      ? Math.min(CALENDAR_UNITS[settings.bucket], CALENDAR_UNITS.day)
      : 0;
    const offsetAt = (time: number): number => this.offsetAt(time);
    const chart = chartTime(timeline, {
      mostColumns,
      leastMs,
      patterns: shapes.patterns(),
      offsetAt,
    });
    if (!chart || chart.columns.length < 2) return undefined;
    const strays = chart.strays > 0 ? `; ${counted(chart.strays, "record")} far outside` : "";
    return { ...chart, title: `Timeline (${formatDuration(chart.widthMs)} a column${strays})` };
  }

  /** The largest bursts of errors, in order of time: those of the buckets, or else of the chart. */
  bursts({ columns }: TimeChart): string[] {
    const all: readonly Pick<TimeColumn, "start" | "errors" | "burst">[] =
      this.report.buckets?.flatMap(({ start, errors, patterns }) =>
        patterns ? { start: Date.parse(start), errors, burst: patterns } : [],
      ) ?? columns.filter(({ burst }) => burst);
    const largest = all.toSorted((a, b) => b.errors - a.errors).slice(0, MOST_BURSTS);
    const lines = all
      .filter((each) => largest.includes(each))
      .map(({ start, errors, burst = [] }) => {
        const named = burst
          .slice(0, MOST_BURST_PATTERNS)
          .filter(({ count }, at) => at === 0 || count >= LEAST_BURST_SHARE * errors)
          .map(({ pattern, count }) => `${pattern || "(no message)"} (${spellCount(count)})`);
        return `${counted(errors, "error")} at ${this.time(start)}${named.length > 0 ? `: ${named.join("; ")}` : ""}`;
      });
    const more = all.length - lines.length;
    return more > 0 ? [...lines, `and ${counted(more, "smaller burst")}`] : lines;
  }

  /** As short as the step between two ticks allows. */
  tick(time: number, stepMs: number): string {
    const [date = "", clock = ""] = this.fullTime(time).split(" ");
    if (stepMs >= CALENDAR_UNITS.day) return date;
    const short = stepMs < 60_000 ? clock : clock.slice(0, 5);
    return this.isOneDay || clock !== "00:00:00" ? short : date.slice(5);
  }

  get causes(): CauseLine[] {
    return Object.entries(this.report.causes ?? {}).flatMap(
      ([side, causes]: [string, readonly Cause[]]) =>
        causes.map(({ field, value, share, share_elsewhere }) => ({
          side,
          pair: `${field}=${/[\s"]/.test(value) ? JSON.stringify(value) : value}`,
          shares: `${spellPercent(share)} of them, ${spellPercent(share_elsewhere)} of the others`,
        })),
    );
  }

  get durations(): { facts: string[]; bars: Bar[] } | undefined {
    const { duration_ms: figures, slow } = this.report;
    if (!figures) return undefined;
    const rows = chartDurations(this.summary.total.durations?.sketch.bins() ?? []);
    const names = ["p50", "p95", "p99", "max", "mean"] as const;
    return {
      facts: [
        names.map((name) => `${name} ${spellDuration(figures[name])}`).join(", "),
        `${spellCount(slow.count)} of ${spellCount(figures.count)} took over ${spellDuration(slow.threshold_ms)}`,
      ],
      bars: rows.map(({ upTo, count }, index) => ({
        label: upTo === Infinity ? "longer" : `<= ${spellDuration(upTo)}`,
        count,
        tone: (rows[index - 1]?.upTo ?? figures.min) >= slow.threshold_ms ? "warn" : "debug",
      })),
    };
  }

  get tables(): OutlineTable[] {
    return [this.groupTable(), this.valueTable()].filter((table) => table.rows.length > 0);
  }

  get notes(): string[] {
    return describeFolding(this.report, this.options).map((note) => `Note: ${note}.`);
  }

  /** In the chosen zone, and without the date where the whole log has one. */
  time(time: string | number): string {
    return this.fullTime(time).slice(this.isOneDay ? "2026-05-01 ".length : 0);
  }

  private fullTime(time: string | number): string {
    const instant = new Date(time).getTime();
    return new Date(instant + this.offsetAt(instant)).toISOString().replace("T", " ").slice(0, -5);
  }

  private offsetAt(instant: number): number {
    return this.options.tz.toWallClock(instant) - instant;
  }

  private zoneAt(instant: number): string {
    const offset = this.offsetAt(instant);
    const clock = new Date(Math.abs(offset)).toISOString().slice(11, 16);
    return offset === 0 ? "UTC" : `${offset < 0 ? "-" : "+"}${clock}`;
  }

  private *baselineFacts(): Generator<string> {
    const { baseline, error_rate, duration_ms } = this.report;
    if (!baseline) return;
    const rates = `error rate ${spellShare(error_rate)}, was ${spellShare(baseline.error_rate)}`;
    yield `Against the baseline: ${counted(baseline.new_patterns, "new pattern")}; ${rates}`;
    if (!duration_ms || baseline.mean_duration_ms === null) return;
    const t = baseline.welch_t;
    const verdict =
      t === null
        ? ""
        : ` (${Math.abs(t) < CLEAR_T ? "may be chance" : "a clear change"}: Welch's t is ${spellNumber(Number(t.toFixed(1)))})`;
    yield `Mean duration ${spellDuration(duration_ms.mean)}, was ${spellDuration(baseline.mean_duration_ms)}${verdict}`;
  }

  private *bucketFacts(): Generator<string> {
    const { buckets = [], gaps = [], trend } = this.report;
    if (buckets.length > 1 && errorsOf(this.report) > 0)
      yield trend === "stable" ? "Errors show no steady trend" : `Errors are ${trend}`;
    const spikes = buckets.filter(({ anomaly }) => anomaly).sort((a, b) => b.errors - a.errors);
    if (spikes.length > 0)
      yield `Unusually many errors at ${listed(spikes, ({ start, errors }) => `${this.time(start)} (${spellCount(errors)})`)}`;
    const lengthOf = ({ from, to }: (typeof gaps)[number]): number =>
      Date.parse(to) - Date.parse(from);
    const longest = gaps.toSorted((a, b) => lengthOf(b) - lengthOf(a));
    if (gaps.length > 0)
      yield `No records for ${listed(longest, (gap) => `${spellDuration(lengthOf(gap))} from ${this.time(gap.from)}`)}`;
  }

  private groupTable(): OutlineTable {
    const { groups = [], duration_ms } = this.report;
    const { by } = this.summary.settings;
    const shown = groups.slice(0, this.options.top);
    const timed = duration_ms ? (["p50", "p99"] as const) : [];
    return {
      title: `Groups${part(shown.length, groups.length)}`,
      head: [by.join(", "), "records", "errors", "rate", ...timed],
      rows: shown.map((group) => [
        by.map((field) => String(group.key[field] ?? "(none)") || '""').join(", "),
        spellCount(group.records),
        spellCount(errorsOf(group)),
        spellShare(group.error_rate),
        ...timed.map((name) => (group.duration_ms ? spellDuration(group.duration_ms[name]) : "-")),
      ]),
    };
  }

  private valueTable(): OutlineTable {
    const names = ["count", "sum", "min", "max", "mean", "p50", "p99"] as const;
    return {
      title: "Values",
      head: ["field", ...names],
      rows: Object.entries(this.report.values ?? {}).map(([field, figures]) => [
        field,
        ...names.map((name) => (figures ? spellNumber(figures[name]) : "-")),
      ]),
    };
  }
}

function part(shown: number, all: number): string {
  return shown < all ? ` (the top ${spellCount(shown)} of ${spellCount(all)})` : "";
}

function listed<T>(items: readonly T[], spell: (item: T) => string): string {
  const more = items.length - MOST_LISTED_TIMES;
  return (
    items.slice(0, MOST_LISTED_TIMES).map(spell).join(", ") +
    (more > 0 ? ` and ${spellCount(more)} more` : "")
  );
}
