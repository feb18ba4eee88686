import { mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setImmediate, setTimeout as sleep } from "node:timers/promises";
import { ROOT } from "../scripts/project.ts";
import { judged, printRow } from "./table.ts";
import { Watcher } from "./watcher.ts";
import { WORKLOADS } from "./workloads.ts";

const FOLDER = join(WORKLOADS, "drop");
const SETTLE_MS = 500;
const FLOOD = 50_000;
/** Long enough to hold one of our rescans. */
const IDLE_MS = 60_000;

const TOOLS = {
  "watch-dir": [join(ROOT, "bin/watch-dir"), FOLDER],
  inotifywait: [
    "inotifywait",
    "-mr",
    "-e",
    "close_write,moved_to",
    "--exclude",
    "tmp$",
    "--format",
    "%w%f",
    FOLDER,
  ],
  "Bare chokidar": [process.execPath, join(ROOT, "bench/bare-chokidar.mjs"), FOLDER],
};

type Command = readonly string[];
/** Gives a figure for each of the rows that it is listed with. */
type Trial = (command: Command) => Promise<number[]>;
type Row = readonly [title: string, digits: number, limit?: number];

async function inEmptyFolder<T>(
  command: Command,
  use: (watcher: Watcher) => Promise<T>,
  prepare = (): void => {},
): Promise<T> {
  rmSync(FOLDER, { recursive: true, force: true });
  mkdirSync(FOLDER, { recursive: true });
  prepare();
  const watcher = await Watcher.start(command);
  return use(watcher).finally(() => watcher.stop());
}

async function drop(
  count: number,
  write = (path: string): void => writeFileSync(path, "x"),
): Promise<void> {
  for (let index = 0; index < count; index++) {
    write(join(FOLDER, String(index)));
    if (index % 100 === 0) await setImmediate();
  }
}

function flood(stalls: boolean): Trial {
  return (command) =>
    inEmptyFolder(command, async (watcher) => {
      if (stalls) watcher.signal("SIGSTOP");
      await drop(FLOOD);
      watcher.signal("SIGCONT");
      await watcher.untilQuiet();
      return [FLOOD - [...watcher.seen.values()].filter((times) => times.length === 1).length];
    });
}

function uploads(count: number): Trial {
  return (command) =>
    inEmptyFolder(command, async (watcher) => {
      const before = watcher.cpuSeconds;
      await drop(count, (path) => {
        writeFileSync(`${path}.tmp`, "x");
        renameSync(`${path}.tmp`, path);
      });
      await watcher.untilQuiet();
      return [watcher.cpuSeconds - before];
    });
}

const delay: Trial = (command) =>
  inEmptyFolder(command, async (watcher) => {
    const written = new Map<string, number>();
    for (let index = 0; index < 500; index++) {
      const path = join(FOLDER, String(index));
      writeFileSync(path, "x");
      written.set(path, performance.now());
      await sleep(10);
    }
    await watcher.untilQuiet();
    const delays = Array.from(
      written,
      ([path, at]) => (watcher.seen.get(path)?.[0] ?? Infinity) - at,
    );
    return [delays.sort((a, b) => a - b)[Math.ceil(0.99 * delays.length) - 1] ?? NaN];
  });

function fillTree(): void {
  for (let index = 0; index < 100_000; index++) {
    const folder = join(FOLDER, String(Math.floor(index / 1000)));
    if (index % 1000 === 0) mkdirSync(folder);
    writeFileSync(join(folder, String(index)), "");
  }
}

const largeTree: Trial = (command) =>
  inEmptyFolder(
    command,
    async (watcher) => {
      await watcher.untilQuiet();
      const before = watcher.cpuSeconds;
      await sleep(IDLE_MS);
      return [watcher.readyMs, watcher.peakMb, (100_000 * (watcher.cpuSeconds - before)) / IDLE_MS];
    },
    fillTree,
  );

const TRIALS: readonly (readonly [Trial, ...Row[]])[] = [
  [flood(false), ["Of 50,000 files, those not reported exactly once", 0, 0]],
  [flood(true), ["The same, when they came while it was stopped", 0, 0]],
  [delay, ["Delay from the last write at p99, ms", 0, SETTLE_MS + 100]],
  [uploads(2500), ["CPU for 2,500 uploads by rename, s", 2]],
  [uploads(10_000), ["CPU for 10,000, s", 2]],
  [
    largeTree,
    ["100,000 files in 100 folders: time to ready, ms", 0],
    ["Peak MB", 0, 250],
    ["Idle CPU over a minute, %", 2, 1],
  ],
];

export async function printWatchDirTable(): Promise<void> {
  printRow("Measure", ...Object.keys(TOOLS), "Our limit");
  printRow("---", "--:", "--:", "--:", "--:");
  for (const [trial, ...rows] of TRIALS) {
    const columns: number[][] = [];
    for (const command of Object.values(TOOLS)) columns.push(await trial(command));
    rows.forEach(([title, digits, limit], row) => {
      const cells = columns.map((figures, tool) =>
        judged(figures[row] ?? NaN, digits, tool === 0 ? limit : undefined),
      );
      printRow(title, ...cells, String(limit ?? ""));
    });
  }
  rmSync(FOLDER, { recursive: true, force: true });
}
