import { escapeControls, type Paint, spellCount } from "@pipewright/cli-kit";
import { LEVEL_STYLES } from "@pipewright/log-records";
import { errorsOf, type PatternReport } from "../report/report.ts";
import type { Bar, Outline, OutlineTable } from "./outline.ts";
import { spellDuration, spellShare } from "./spelling.ts";
import type { TextWidth } from "./text-width.ts";

export interface TextStyle {
  readonly paint: Paint;
  readonly isUnicode: boolean;
  readonly width: TextWidth;
}

const COLUMNS = 80;
const INDENT = "  ";
const BAR_COLUMNS = 40;
const TIME_COLUMNS = 50;
const LEAST_NAME_COLUMNS = 16;
const BLOCKS = {
  unicode: {
    rising: "\u2581\u2582\u2583\u2584\u2585\u2586\u2587\u2588",
    full: "\u2588",
    sliver: "\u258f",
  },
  ascii: { rising: "_.:-=+*#", full: "#", sliver: "|" },
};

const SERIES = {
  records: ["blue", spellCount],
  errors: ["red", spellCount],
  p50: ["yellow", spellDuration],
  p95: ["yellow", spellDuration],
} as const;

function safe(text: string): string {
  return escapeControls(text).replaceAll("\t", " ");
}

/** The report in 80 columns, with what is wrong at the top. */
export class TextPrinter {
  private readonly blocks: typeof BLOCKS.ascii;

  constructor(
    private readonly outline: Outline,
    private readonly style: TextStyle,
  ) {
    this.blocks = style.isUnicode ? BLOCKS.unicode : BLOCKS.ascii;
  }

  print(): string {
    const { outline } = this;
    const { paint } = this.style;
    const { durations, report } = outline;
    const tone = errorsOf(report) > 0 ? "red" : "bold";
    const sections = [
      [
        ...this.prose([outline.headline]).map((line) => paint(tone, line)),
        ...this.prose(outline.facts),
      ],
      ...outline.patternLists.map(({ title, patterns }) =>
        this.section(title, this.patterns(patterns)),
      ),
      this.section("In common", this.causes()),
      this.section("Levels", this.bars(outline.levelBars)),
      this.timeline(),
      this.section(
        "Duration",
        durations ? [...this.prose(durations.facts, INDENT), ...this.bars(durations.bars)] : [],
      ),
      ...outline.tables.map((table) => this.section(table.title, this.table(table))),
      this.prose(outline.notes),
    ];
    return sections
      .filter((lines) => lines.length > 0)
      .map((lines) => lines.map((line) => `${line.trimEnd()}\n`).join(""))
      .join("\n");
  }

  private section(title: string, lines: readonly string[]): string[] {
    return lines.length > 0
      ? [this.style.paint("bold", title), ...lines.map((line) => INDENT + line)]
      : [];
  }

  private prose(sentences: readonly string[], indent = ""): string[] {
    return sentences.flatMap((sentence) =>
      this.style.width.wrap(sentence, COLUMNS - indent.length),
    );
  }

  private patterns(patterns: readonly PatternReport[]): string[] {
    const { paint, width } = this.style;
    const countColumns = spellCount(patterns[0]?.count ?? 0).length;
    const margin = " ".repeat(countColumns + " ERROR ".length + 1);
    const room = COLUMNS - INDENT.length - margin.length;
    return patterns.flatMap((entry) => {
      const { level, pattern, count, example } = entry;
      const label = paint(
        LEVEL_STYLES[level],
        (level === "unknown" ? "-" : level.toUpperCase()).padEnd(5),
      );
      const [first, ...more] = width.wrap(safe(pattern) || "(no message)", room, 3);
      const details = [
        ...(example === pattern ? [] : width.wrap(`e.g. ${safe(example)}`, room, 2)),
        this.outline.seen(entry),
      ];
      return [
        `${spellCount(count).padStart(countColumns)}  ${label} ${first}`,
        ...[...more, ...details.filter(Boolean).map((line) => paint("dim", line))].map(
          (line) => margin + line,
        ),
      ];
    });
  }

  private causes(): string[] {
    const { width } = this.style;
    const causes = this.outline.causes.map((cause) => ({ ...cause, pair: safe(cause.pair) }));
    const room = COLUMNS - INDENT.length - "errors  ".length;
    const fitting = causes.filter(({ pair, shares }) => width.of(pair) + 3 + shares.length <= room);
    const pairColumns = Math.min(
      Math.max(0, ...fitting.map(({ pair }) => width.of(pair))),
      room - 3 - Math.max(0, ...causes.map(({ shares }) => shares.length)),
    );
    return causes.flatMap(({ side, pair, shares }) => {
      const lines =
        width.of(pair) <= pairColumns
          ? [`${width.pad(pair, pairColumns)}   ${shares}`]
          : [width.cut(pair, room), shares];
      return lines.map((line, at) => (at === 0 ? side : "").padEnd("errors  ".length) + line);
    });
  }

  private bars(bars: readonly Bar[]): string[] {
    const most = Math.max(...bars.map(({ count }) => count));
    const total = bars.reduce((sum, { count }) => sum + count, 0);
    const labelColumns = Math.max(...bars.map(({ label }) => label.length));
    return bars.map(({ label, count, tone }) => {
      const bar =
        this.blocks.full.repeat(Math.round((BAR_COLUMNS * count) / most)) ||
        (count > 0 ? this.blocks.sliver : "");
      const figures = `${spellCount(count).padStart(spellCount(most).length)} ${spellShare(count / total).padStart(6)}`;
      return `${label.padEnd(labelColumns)}  ${figures}  ${this.style.paint(LEVEL_STYLES[tone], bar)}`;
    });
  }

  private timeline(): string[] {
    const chart = this.outline.timeChart(TIME_COLUMNS);
    if (!chart) return [];
    const { columns, widthMs, title } = chart;
    const stretch = Math.min(6, Math.floor(TIME_COLUMNS / columns.length)) || 1;
    const row = (name: keyof typeof SERIES): string => {
      const [style, spell] = SERIES[name];
      const most = Math.max(...columns.map((column) => column[name] ?? 0));
      const heights = columns.map((column) => Math.ceil((8 * (column[name] ?? 0)) / most));
      const blocks = heights.map((height) =>
        (this.blocks.rising[height - 1] ?? " ").repeat(stretch),
      );
      const painted = this.style.paint(style, blocks.join(""));
      return most > 0 ? `${name.padEnd(9)}${painted}  peak ${spell(most)}` : "";
    };
    const marks = columns.map(({ burst }) => (burst ? "^" : " ").repeat(stretch)).join("");
    const start = columns[0]?.start ?? 0;
    const [from = "", to = ""] = [start, start + columns.length * widthMs].map((time) =>
      this.outline.time(time),
    );
    const axis = `${" ".repeat(9)}${from} ${to.padStart(columns.length * stretch - from.length - 1)}`;
    const lines = [
      row("records"),
      row("errors"),
      marks.trim() && `${"unusual".padEnd(9)}${marks}`,
      row("p50"),
      row("p95"),
      axis,
      ...this.outline
        .bursts(chart)
        .flatMap((burst) =>
          this.style.width
            .wrap(safe(burst), COLUMNS - 2 * INDENT.length, 3)
            .map((line, at) => (at > 0 ? INDENT : "") + line),
        ),
    ];
    return this.section(title, lines.filter(Boolean));
  }

  /** Columns that leave no room for the names are dropped from the right. */
  private table({ head, rows }: OutlineTable): string[] {
    const { width, paint } = this.style;
    const all = [head, ...rows].map((row) => row.map(safe));
    const widths = head.map((_, column) =>
      all.reduce((most, row) => Math.max(most, width.of(row[column] ?? "")), 0),
    );
    const [wanted = 0, ...figures] = widths;
    const room = (): number =>
      COLUMNS - INDENT.length - figures.reduce((sum, columns) => sum + columns + 2, 0);
    while (room() < Math.min(wanted, LEAST_NAME_COLUMNS)) figures.pop();
    const nameColumns = Math.min(wanted, room());
    return all.map(([name = "", ...cells], index) => {
      const aligned = figures.map((columns, column) => (cells[column] ?? "").padStart(columns));
      const line = [width.pad(width.cut(name, nameColumns), nameColumns), ...aligned].join("  ");
      return index === 0 ? paint("dim", line) : line;
    });
  }
}
