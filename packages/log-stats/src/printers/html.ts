// One page with no script and nothing to fetch.

import { counted, html, type Markup, spellCount } from "@pipewright/cli-kit";
import { WILDCARD } from "@pipewright/log-records";
import { errorsOf, type PatternReport } from "../report/report.ts";
import { STYLE } from "./html-style.ts";
import type { Bar, Outline, Table } from "./outline.ts";
import { spellShare } from "./spelling.ts";

const TIME_COLUMNS = 150;
const MOST_NAMED_FILES = 3;

export function printHtml(outline: Outline, files: readonly string[]): string {
  const { headline, durations, levelBars, report } = outline;
  const named = files.length > MOST_NAMED_FILES ? counted(files.length, "file") : files.join(", ");
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>log-stats: ${headline}</title>
${STYLE}
</head>
<body>
<h1 class="${errorsOf(report) > 0 && "error"}">${headline}</h1>
${paragraphs([named, ...outline.facts, ...outline.notes].filter(Boolean))}
${outline.patternLists.map(({ title, patterns }) => section(title, patternTable(patterns, outline)))}
${timeline(outline)}
${levelBars.length > 0 && section("Levels", bars(levelBars))}
${durations && section("Duration", html`${paragraphs(durations.facts)}${bars(durations.bars)}`)}
${outline.tables.map((table) => section(table.title, figureTable(table)))}
</body>
</html>
`.source;
}

function section(title: string, content: Markup): Markup {
  return html`<section><h2>${title}</h2>\n${content}</section>\n`;
}

function paragraphs(sentences: readonly string[]): Markup[] {
  return sentences.map((sentence) => html`<p>${sentence}</p>\n`);
}

function patternTable(patterns: readonly PatternReport[], outline: Outline): Markup {
  const rows = patterns.map((entry) => {
    const { count, level, pattern, example } = entry;
    const parts = pattern
      .split(WILDCARD)
      .map((part, index) => [index > 0 && html`<mark>${WILDCARD}</mark>`, part]);
    return html`<tr><td>${spellCount(count)}</td><td class="left ${level}">${level}</td><td class="wide">
<p><code>${pattern ? parts : "(no message)"}</code></p>
${example !== pattern && html`<p class="dim">e.g. <code>${example}</code></p>`}
<p class="dim">${outline.seen(entry)}</p></td></tr>\n`;
  });
  return html`<table class="ruled">${rows}</table>`;
}

function bars(all: readonly Bar[]): Markup {
  const most = Math.max(...all.map(({ count }) => count));
  const total = all.reduce((sum, { count }) => sum + count, 0);
  const rows = all.map(({ label, count, tone }) => {
    const bar =
      count > 0 &&
      html`<div class="bar ${tone}" style="width: ${((100 * count) / most).toFixed(1)}%"></div>`;
    return html`<tr><td class="left">${label}</td><td>${spellCount(count)}</td><td class="dim">${spellShare(count / total)}</td><td class="wide">${bar}</td></tr>\n`;
  });
  return html`<table class="bars">${rows}</table>`;
}

function timeline(outline: Outline): Markup | undefined {
  const chart = outline.timeChart(TIME_COLUMNS);
  if (!chart) return undefined;
  const { columns, widthMs, title } = chart;
  const plot = (name: "records" | "errors"): Markup | false => {
    const most = Math.max(...columns.map((column) => column[name]));
    const shapes = columns.map((column, index) => {
      const height = column[name] && Math.max(2, Math.round((100 * column[name]) / most));
      const isUnusual = name === "errors" && column.isAnomaly;
      const tip = `${outline.time(column.start)}: ${counted(column.errors, "error")} in ${counted(column.records, "record")}`;
      return html`<g class="${isUnusual && "unusual"}"><title>${tip}${isUnusual && ", unusually many"}</title>
<rect class="hit" x="${index}" width="1" height="100"/><rect x="${index}.1" y="${100 - height}" width=".8" height="${height}"/></g>`;
    });
    return (
      most > 0 &&
      html`<p class="dim">${name}, peak ${spellCount(most)}</p>
<svg class="${name === "errors" ? "error" : "debug"}" role="img" aria-label="${name} over time" viewBox="0 0 ${columns.length} 100" preserveAspectRatio="none">${shapes}</svg>`
    );
  };
  const start = columns[0]?.start ?? 0;
  const ticks = [start, start + columns.length * widthMs].map(
    (time) => html`<span>${outline.time(time)}</span>`,
  );
  return section(title, html`${plot("errors")}${plot("records")}<p class="axis dim">${ticks}</p>`);
}

function figureTable({ head: [name, ...names], rows }: Table): Markup {
  const body = rows.map(
    ([text, ...figures]) =>
      html`<tr><td class="wide"><code>${text}</code></td>${figures.map((figure) => html`<td>${figure}</td>`)}</tr>\n`,
  );
  return html`<table class="ruled"><tr><th class="left">${name}</th>${names.map((text) => html`<th>${text}</th>`)}</tr>\n${body}</table>`;
}
