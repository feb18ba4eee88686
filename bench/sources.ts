import { appendFileSync, existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { ROOT } from "../scripts/project.ts";
import { isError, makeEvents } from "./events.ts";
import { LAYOUTS } from "./layouts.ts";
import { type Race, shell } from "./race.ts";
import { judged, printRow } from "./table.ts";
import { Watcher } from "./watcher.ts";
import { WORKLOADS } from "./workloads.ts";

const START = Date.parse("2026-05-01T00:00:00Z");
const LINES_IN_A_SECOND = 100;
const JOURNAL_REMOTE = "/lib/systemd/systemd-journal-remote";
const JOURNAL_ENTRIES = 200_000;
const FOLLOWED_FILES = 1000;
const IDLE_SECONDS = 30;

const iso = (second: number): string => new Date(START + 1000 * second).toISOString();

export function* sourcesRaces(): Generator<Race> {
  mkdirSync(WORKLOADS, { recursive: true });
  const [small, large] = [writeSorted("small.log", 3000), writeSorted("large.log", 1_000_000)];
  const tenMinutes = (second: number, log: string): string =>
    `filter-logs --sorted --since ${iso(second)} --until ${iso(second + 600)} ${log}`;
  yield {
    job: "Ten minutes of 10 GB, `--sorted`",
    ours: tenMinutes(654_321, large),
    peer: ["the same of 30 MB", tenMinutes(1234, small)],
    check: ["wc -l", 600 * LINES_IN_A_SECOND],
    limit: 1.5,
  };
  rmSync(join(WORKLOADS, large));

  if (!existsSync(JOURNAL_REMOTE)) return;
  yield {
    job: "Errors in a journal of 200,000 entries",
    ours: "filter-logs --journal-dir journal",
    peer: ["journalctl and grep", "journalctl -D journal | grep -E 'ERROR|FATAL'"],
    check: ["wc -l", writeJournal("journal")],
    rounds: 3,
  };
}

/** Lines of 100 bytes. */
function writeSorted(name: string, seconds: number): string {
  const path = join(WORKLOADS, name);
  writeFileSync(path, "");
  for (let first = 0; first < seconds; first += 1000) {
    const parts = Array.from({ length: 1000 }, (_, index) =>
      `${`${iso(first + index)} INFO request served`.padEnd(99, ".")}\n`.repeat(LINES_IN_A_SECOND),
    );
    appendFileSync(path, parts.join(""), "latin1");
  }
  return name;
}

/** With the fields that journald gives a service's output. Returns the count of errors. */
function writeJournal(folder: string): number {
  const events = [...makeEvents(JOURNAL_ENTRIES)];
  const id = "0123456789abcdef".repeat(2);
  const entries = events.map(({ service, level, message }, index) =>
    [
      `__REALTIME_TIMESTAMP=${1000 * (START + index)} __MONOTONIC_TIMESTAMP=${1000 * (index + 1)}`,
      `_BOOT_ID=${id} _MACHINE_ID=${id} _STREAM_ID=${id} _HOSTNAME=web1 _TRANSPORT=stdout PRIORITY=6`,
      `_PID=41 _UID=0 _GID=0 _COMM=node _EXE=/usr/bin/node _CMDLINE=node _CAP_EFFECTIVE=0`,
      `SYSLOG_FACILITY=3 SYSLOG_IDENTIFIER=${service} _SYSTEMD_UNIT=${service}.service`,
      `_SYSTEMD_SLICE=system.slice _SYSTEMD_CGROUP=/system.slice/${service}.service`,
    ]
      .flatMap((fields) => fields.split(" "))
      .concat(`MESSAGE=${level.toUpperCase()} ${message}\n\n`)
      .join("\n"),
  );
  writeFileSync(join(WORKLOADS, "journal.export"), entries.join(""));
  shell(`rm -rf ${folder}; mkdir ${folder}`);
  shell(`${JOURNAL_REMOTE} -o ${folder}/a.journal journal.export 2>/dev/null; rm journal.export`);
  return events.filter(isError).length;
}

export async function printFollowingTable(): Promise<void> {
  const folder = join(WORKLOADS, "followed");
  mkdirSync(folder, { recursive: true });
  const log = `${Array.from(makeEvents(200), LAYOUTS.text.write).join("\n")}\n`;
  for (let index = 0; index < FOLLOWED_FILES; index++)
    writeFileSync(join(folder, `${index}.log`), log);

  printRow("Following 1,000 files", "Peak MB", "Idle CPU, %");
  printRow("---", "--:", "--:");
  for (const tool of ["filter-logs", "log-stats"]) {
    const cursor = join(WORKLOADS, "followed.cursor");
    rmSync(cursor, { force: true });
    const follower = new Watcher([join(ROOT, "bin", tool), "-f", "--cursor", cursor, folder]);
    await follower.untilQuiet();
    const before = follower.cpuSeconds;
    await sleep(1000 * IDLE_SECONDS);
    const percent = (100 * (follower.cpuSeconds - before)) / IDLE_SECONDS;
    printRow(`\`${tool} -f --cursor\``, judged(follower.peakMb, 0, 150), judged(percent, 2, 1));
    await follower.stop();
  }
}
