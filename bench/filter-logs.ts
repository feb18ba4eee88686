import { isError } from "./events.ts";
import { LAYOUTS, type LayoutName, VARIED_LAYOUTS } from "./layouts.ts";
import { countColumn, duckdb, printAsJson, ripgrep } from "./peers.ts";
import type { Race } from "./race.ts";
import { countEvents, workload } from "./workloads.ts";

const LIMITED_LAYOUTS: readonly LayoutName[] = ["text", "json", "logfmt"];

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
    job: "`--related` in json",
    ours: `filter-logs --related trace_id ${json}`,
    peer: ["`--where` on that field", `filter-logs --allow-empty -w trace_id=0 ${json}`],
    check: [ripgrep(LAYOUTS.json.errors, "-c"), errors],
    limit: 3,
    rounds: 3,
  };
  yield {
    job: "`--related` in json, through a pipe",
    ours: `cat ${json} | filter-logs --related trace_id 2>/dev/null`,
    check: [ripgrep(LAYOUTS.json.errors, "-c"), errors],
    rounds: 1,
  };
  for (const layout of VARIED_LAYOUTS) {
    const log = workload(layout);
    yield {
      job: `\`--grep\` in ${layout}`,
      ours: `filter-logs -i -e 'timeout|deadlock' ${log}`,
      peer: ["ripgrep", ripgrep("timeout|deadlock", "-i", log)],
      check: [
        "grep -ciE 'timeout|deadlock'",
        countEvents(({ message }) => /timeout|deadlock/i.test(message)),
      ],
      limit: 2.5,
    };
    yield {
      job: `\`--since\` in ${layout}`,
      ours: `filter-logs --allow-empty -c --since 2100-01-01 ${log}`,
      peer: ["mawk", countColumn(log)],
      check: ["cat", 0],
      limit: 1,
      rounds: 3,
    };
    yield {
      job: `All of ${layout}, \`-o json\``,
      ours: `filter-logs -l all -o json ${log}`,
      peer: ["mawk", printAsJson(log)],
      check: ["wc -l", countEvents(() => true)],
      limit: 5,
      rounds: 3,
    };
  }
  yield {
    job: "One line",
    ours: "echo ERROR a | filter-logs",
    peer: ["empty Node script", "echo ERROR a | node ../empty.cjs"],
    check: ["wc -l", 1],
    limit: 1.4,
    rounds: 41,
  };
}
