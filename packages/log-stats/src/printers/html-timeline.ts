// Each drawing is stretched to the page's width, so all text stands outside it.

import { counted, type Html, html, spellCount } from "@pipewright/cli-kit";
import { chooseTicks, type TimeChart, type TimeColumn } from "./charts.ts";
import type { Outline } from "./outline.ts";
import { spellDuration } from "./spelling.ts";

const MOST_TICKS = 8;
/** A label nearer to the right edge would be cut off. */
const LAST_TICK_SHARE = 0.94;

export function drawTimeline(chart: TimeChart, outline: Outline): Html {
  const { columns } = chart;
  const { stepMs, places } = chooseTicks(chart, MOST_TICKS);
  const peakOf = (name: "records" | "errors" | "p50" | "p95"): number =>
    Math.max(...columns.map((column) => column[name] ?? 0));
  const tips = columns.map(
    (column, at) =>
      html`<rect class="hit" x="${at}" width="1" height="100"><title>${describe(column, outline)}</title></rect>`,
  );
  const grid = html`<path class="grid" d="${places.map((place) => `M${place} 0v100`).join("")}"/>`;
  const plot = (label: string, legend: Html, shapes: Html[]): Html =>
    html`<p class="dim legend">${legend}</p>
<svg role="img" aria-label="${label} over time" viewBox="0 0 ${columns.length} 100" preserveAspectRatio="none">${grid}${shapes}${tips}</svg>\n`;

  const bars = (name: "records" | "errors", tone: string): Html | false => {
    const peak = peakOf(name);
    const shapes = columns.flatMap((column, at) => {
      const height = Math.max(2, Math.round((100 * column[name]) / peak));
      const mark =
        name === "errors" && !column.burst && columns.some(({ burst }) => burst) ? " usual" : "";
      return column[name] > 0
        ? html`<rect class="${tone}${mark}" x="${at}.1" y="${100 - height}" width=".8" height="${height}"/>`
        : [];
    });
    return (
      peak > 0 && plot(name, html`<b class="${tone}">${name}</b>, peak ${spellCount(peak)}`, shapes)
    );
  };
  const slowest = peakOf("p95");
  const line = (name: "p50" | "p95", tone: string): Html => {
    const steps = columns.map((column, at) => {
      const y = (98 - (96 * Math.max(0, column[name] ?? 0)) / slowest).toFixed(1);
      const start = columns[at - 1]?.[name] === undefined ? `M${at} ${y}` : `V${y}`;
      return column[name] === undefined ? "" : `${start}h1`;
    });
    return html`<path class="${tone}" d="${steps.join("")}"/>`;
  };
  const durations =
    slowest > 0 &&
    plot(
      "durations",
      html`<b class="warn">p95</b>, peak ${spellDuration(slowest)}; <b class="info">p50</b>, peak ${spellDuration(peakOf("p50"))}`,
      [line("p95", "warn"), line("p50", "info")],
    );
  const ticks = places
    .filter((place) => place <= LAST_TICK_SHARE * columns.length)
    .map(
      (place) =>
        html`<span style="left: ${((100 * place) / columns.length).toFixed(2)}%">${outline.tick(columns[place]?.start ?? 0, stepMs)}</span>`,
    );
  const bursts = outline.bursts(chart).map((burst) => html`<p>${burst}</p>\n`);
  return html`${bars("errors", "error")}${durations}${bars("records", "debug")}<p class="axis dim">${ticks}</p>\n${bursts}`;
}

function describe(
  { start, records, errors, p50, p95, burst }: TimeColumn,
  outline: Outline,
): string {
  const counts = `${outline.time(start)}: ${counted(errors, "error")} in ${counted(records, "record")}`;
  const durations =
    p50 === undefined ? "" : `; p50 ${spellDuration(p50)}, p95 ${spellDuration(p95 ?? p50)}`;
  return `${counts}${burst ? ", unusually many" : ""}${durations}`;
}
