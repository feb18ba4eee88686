// Prints the tables of docs/performance.md, and exits with 1 if a figure is over its limit.
//   tsx bench/main.ts [WORD]    runs only the races whose tool or job has this word

import { spawnSync } from "node:child_process";
import { availableParallelism, cpus } from "node:os";
import { filterLogsRaces } from "./filter-logs.ts";
import { logStatsRaces } from "./log-stats.ts";
import { pgLoadRaces } from "./pg-load.ts";
import { type Race, runRace } from "./race.ts";
import { sendAlertRaces } from "./send-alert.ts";
import { printFollowingTable, sourcesRaces } from "./sources.ts";
import { judged, printRow } from "./table.ts";
import { printWatchDirTable } from "./watch-dir.ts";
import { workerPoolRaces } from "./worker-pool.ts";

const SUITES: readonly (readonly [
  tool: string,
  mostMb: number,
  races: () => Iterable<Race> | AsyncIterable<Race>,
])[] = [
  ["filter-logs", 150, filterLogsRaces],
  ["log-stats", 250, logStatsRaces],
  ["sources", 150, sourcesRaces],
  ["worker-pool", 150, workerPoolRaces],
  ["send-alert", 150, sendAlertRaces],
  ["pg-load", 200, pgLoadRaces],
];

for (const [program, provider] of Object.entries({ "/usr/bin/time": "time", rg: "ripgrep" })) {
  if (spawnSync(program, ["--version"]).status === 0) continue;
  console.error(`bench: ${program} is missing; install the package ${provider}`);
  process.exit(2);
}
const word = process.argv[2] ?? "";
console.log(`${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.version}`);
const isTool = [...SUITES.map(([tool]) => tool), "watch-dir"].includes(word);
for (const [tool, mostMb, races] of SUITES) {
  if (isTool && tool !== word) continue;
  console.log(`\n## ${tool}\n`);
  printRow("Job", "Ours, ms", "Peer", "Peer, ms", "Ratio", "Limit", "Peak MB");
  printRow("---", "--:", "---", "--:", "--:", "--:", "--:");
  for await (const race of races()) {
    if (!`${tool} ${race.job}`.includes(word)) continue;
    const { oursMs, peerMs, peakMb } = runRace(race);
    printRow(
      race.job,
      oursMs.toFixed(0),
      race.peer?.[0] ?? "",
      peerMs?.toFixed(0) ?? "",
      peerMs ? judged(oursMs / peerMs, 2, race.limit) : "",
      race.limit?.toFixed(2) ?? "",
      judged(peakMb, 0, mostMb),
    );
  }
}
if ("sources".includes(word)) {
  console.log();
  await printFollowingTable();
}
if ("watch-dir".includes(word)) {
  console.log("\n## watch-dir\n");
  await printWatchDirTable();
}
