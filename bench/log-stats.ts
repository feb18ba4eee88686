import { isError } from "./events.ts";
import { LAYOUTS, type LayoutName, VARIED_LAYOUTS } from "./layouts.ts";
import { countColumn, duckdb } from "./peers.ts";
import type { Race } from "./race.ts";
import { countEvents, distinctWorkload, workload } from "./workloads.ts";

const DISTINCT_RECORDS = 300_000;

export function* logStatsRaces(): Generator<Race> {
  const check: Race["check"] = ["sed -n '1{s/ .*//;s/,//gp}'", countEvents(isError)];
  const [text, json] = [workload("text"), workload("json")];
  const select =
    "level, count(*), min(time), max(time), approx_quantile(duration_ms, [0.5, 0.95, 0.99])";
  const columns = "time: 'TIMESTAMP', level: 'TEXT', duration_ms: 'INT'";
  const peers: Partial<Record<LayoutName, Race["peer"]>> = {
    json: ["DuckDB", duckdb(select, json, columns, "group by 1")],
    text: ["mawk", countColumn(text)],
  };
  for (const layout of Object.keys(LAYOUTS) as LayoutName[]) {
    const peer = peers[layout];
    const ours = `log-stats ${workload(layout)}`;
    yield {
      job: `The report on ${layout}`,
      ours,
      check,
      peer,
      limit: peer && 1,
      rounds: peer ? 5 : 1,
    };
  }
  for (const layout of VARIED_LAYOUTS) {
    yield {
      job: `\`--patterns all\` on ${layout}`,
      ours: `log-stats --patterns all ${workload(layout)}`,
      peer: ["mawk", countColumn(workload(layout))],
      check,
      limit: 3,
      rounds: 3,
    };
  }
  yield { job: "`--by path` on text", ours: `log-stats --by path ${text}`, check, rounds: 1 };
  yield {
    job: "300,000 distinct messages and groups",
    ours: `log-stats --by user --bucket 1s ${distinctWorkload(DISTINCT_RECORDS)}`,
    check: [check[0], DISTINCT_RECORDS],
    rounds: 1,
  };
}
