import { isError } from "./events.ts";
import { LAYOUTS, type LayoutName } from "./layouts.ts";
import { duckdb, ripgrep } from "./peers.ts";
import type { Race } from "./race.ts";
import { countEvents, workload } from "./workloads.ts";

const LIMITED_LAYOUTS: readonly LayoutName[] = ["text", "json", "logfmt"];
const SINCE = "2026-05-01T04:00:00Z";

export function* filterLogsRaces(): Generator<Race> {
  const errors = countEvents(isError);
  for (const layout of Object.keys(LAYOUTS) as LayoutName[]) {
    yield {
      job: `Errors in ${layout}`,
      ours: `filter-logs ${workload(layout)}`,
      peer: ["ripgrep", ripgrep(LAYOUTS[layout].errors, workload(layout))],
      check: [ripgrep(LAYOUTS[layout].errors, "-c"), errors],
      limit: LIMITED_LAYOUTS.includes(layout) ? 1 : undefined,
    };
  }

  const [text, json] = [workload("text"), workload("json")];
  yield {
    job: "Errors in text, through a pipe",
    ours: `cat ${text} | filter-logs`,
    peer: ["ripgrep", `cat ${text} | ${ripgrep(LAYOUTS.text.errors)}`],
    check: ["wc -l", errors],
    limit: 1.25,
  };
  yield {
    job: "Errors in text, gzipped",
    ours: `filter-logs ${workload("text", "gz")}`,
    peer: ["ripgrep", ripgrep(LAYOUTS.text.errors, "-z", workload("text", "gz"))],
    check: ["wc -l", errors],
  };
  const [columns, where] = [
    "service: 'TEXT', status: 'INT'",
    "service = 'stock' and status >= 500",
  ];
  yield {
    job: "`--where` on two fields of json",
    ours: `filter-logs -c -w "${where}" ${json}`,
    peer: ["DuckDB", duckdb("count(*)", json, columns, `where ${where}`)],
    check: ["cat", countEvents(({ service, status }) => service === "stock" && status >= 500)],
    limit: 1,
  };
  yield {
    job: "`--grep` in text",
    ours: `filter-logs -e deadlock ${text}`,
    peer: ["ripgrep", ripgrep("deadlock", text)],
    check: ["wc -l", countEvents(({ message }) => message.includes("deadlock"))],
  };
  yield {
    job: "`--since` in text",
    ours: `filter-logs --since ${SINCE} ${text}`,
    check: ["wc -l", countEvents(({ time }) => time >= new Date(SINCE))],
  };
  yield {
    job: "Errors in text, `-o json`",
    ours: `filter-logs -o json ${text}`,
    check: ["wc -l", errors],
  };
  yield {
    job: "One line",
    ours: "echo ERROR a | filter-logs",
    peer: ["empty Node script", "echo ERROR a | node ../empty.cjs"],
    check: ["wc -l", 1],
    limit: 1.4,
    rounds: 41,
  };
}
