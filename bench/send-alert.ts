import { isError } from "./events.ts";
import type { Race } from "./race.ts";
import { countEvents, distinctWorkload, workload } from "./workloads.ts";

const STORM = 1_000_000;
const COUNT = "sed -n '1s/ records on .*//p' | tr -d ,";

export function* sendAlertRaces(): Generator<Race> {
  const log = workload("text");
  yield {
    job: "The errors of a log",
    ours: `filter-logs ${log} | send-alert --dry-run --window 1h`,
    check: [COUNT, countEvents(isError)],
    rounds: 1,
  };
  yield {
    job: "A storm of a million records",
    ours: `head -n ${STORM} ${log} | send-alert --dry-run --window 1h`,
    check: [COUNT, STORM],
    rounds: 1,
  };
  yield {
    job: "The same, with no two alike",
    ours: `send-alert --dry-run <${distinctWorkload(STORM)}`,
    check: [COUNT, STORM],
    rounds: 1,
  };
}
