import { createPaint, type Io, renderMetrics, wantsUnicode } from "@pipewright/cli-kit";
import type { StatsOptions } from "../flags.ts";
import type { Report } from "../report/report.ts";
import type { Printout } from "../screen.ts";
import type { Summary } from "../summary/summary.ts";
import { summaryLine } from "../summary/summary-line.ts";
import { printCsv } from "./csv.ts";
import { printHtml } from "./html.ts";
import { printJson } from "./json.ts";
import { metricsOf } from "./metrics.ts";
import { Outline } from "./outline.ts";
import { TextPrinter } from "./text.ts";
import { TextWidth } from "./text-width.ts";

export type ReportPrinter = (report: () => Report, summary: Summary) => Printout;

export async function createPrinter(options: StatsOptions, io: Io): Promise<ReportPrinter> {
  switch (options.output) {
    case "json":
      return async (report) => printJson(report());
    case "summary":
      return async (_, summary) => printJson(summaryLine(summary));
    case "csv":
      return async (report, summary) =>
        printCsv(report(), summary.settings.by, options.fill !== undefined);
    case "prometheus":
      return async (report) => [await renderMetrics(metricsOf(report()))];
    case "html":
      return async (report, summary) => [
        printHtml(new Outline(report(), summary, options), io.operands),
      ];
    case "text": {
      const width = new TextWidth((await import("get-east-asian-width")).eastAsianWidth);
      const style = { paint: createPaint(await io.wantsColor()), isUnicode: wantsUnicode(), width };
      return async (report, summary) => [
        new TextPrinter(new Outline(report(), summary, options), style).print(),
      ];
    }
  }
}
