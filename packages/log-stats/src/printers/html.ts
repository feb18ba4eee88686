// One page with no script and nothing to fetch.

import { counted, type Html, html, spellCount } from "@pipewright/cli-kit";
import { WILDCARD } from "@pipewright/log-records";
import { errorsOf, type PatternReport } from "../report/report.ts";
import { STYLE } from "./html-style.ts";
import { drawTimeline } from "./html-timeline.ts";
import type { Bar, CauseLine, Outline, OutlineTable } from "./outline.ts";
import { spellShare } from "./spelling.ts";

const TIME_COLUMNS = 150;
const MOST_NAMED_FILES = 3;

export function printHtml(outline: Outline, files: readonly string[]): string {
  const { headline, durations, levelBars, report, causes } = outline;
  const chart = outline.timeChart(TIME_COLUMNS);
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
${chart && section(chart.title, drawTimeline(chart, outline))}
${outline.patternLists.map(({ title, patterns }) => section(title, patternTable(patterns, outline)))}
${causes.length > 0 && section("In common", causeTable(causes))}
${levelBars.length > 0 && section("Levels", bars(levelBars))}
${durations && section("Duration", html`${paragraphs(durations.facts)}${bars(durations.bars)}`)}
${outline.tables.map((table) => section(table.title, figureTable(table)))}
</body>
</html>
`.source;
}

function section(title: string, content: Html): Html {
  return html`<section><h2>${title}</h2>\n${content}</section>\n`;
}

function paragraphs(sentences: readonly string[]): Html[] {
  return sentences.map((sentence) => html`<p>${sentence}</p>\n`);
}

function patternTable(patterns: readonly PatternReport[], outline: Outline): Html {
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

function bars(all: readonly Bar[]): Html {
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

function causeTable(causes: readonly CauseLine[]): Html {
  const rows = causes.map(
    ({ side, pair, shares }) =>
      html`<tr><td class="left ${side === "errors" ? "error" : "warn"}">${side}</td><td class="wide"><code>${pair}</code> <span class="dim shares">${shares}</span></td></tr>\n`,
  );
  return html`<table class="ruled">${rows}</table>`;
}

function figureTable({ head: [name, ...names], rows }: OutlineTable): Html {
  const body = rows.map(
    ([text, ...figures]) =>
      html`<tr><td class="wide"><code>${text}</code></td>${figures.map((figure) => html`<td>${figure}</td>`)}</tr>\n`,
  );
  return html`<table class="ruled"><tr><th class="left">${name}</th>${names.map((text) => html`<th>${text}</th>`)}</tr>\n${body}</table>`;
}
