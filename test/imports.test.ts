import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, normalize } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "./support/tools.ts";

// Each folder or file may import only those before it.
const ORDERS = {
  "cli-kit":
    "errors text secrets runtime files config flags options manuals output command http index.ts",
  pool: "checks.ts waiting.ts policy.ts retry.ts timeout.ts breaker.ts rate-limit.ts pool.ts run-pool.ts index.ts",
  processes:
    "descriptors.ts shell.ts suspension.ts fifo.ts output-pipes.ts exit-cleaner.ts slot.ts index.ts",
  sources:
    "bytes compression text inputs finding cursor tracking journal flags.ts sources.ts index.ts",
  "log-records":
    "line-code.ts text vocabulary shapes matching time layouts grammar kernel templates records query collecting parallel printing reading index.ts",
  "filter-logs": "flags.ts printers pipeline related explain.ts filter.ts main.ts",
  "log-stats":
    "values patterns summary flags.ts usage.ts causes report screen.ts reading printers stats.ts main.ts",
  "watch-dir": "flags.ts disk.ts selecting writers record watching reporter.ts watch.ts main.ts",
  "worker-pool":
    "options flags.ts usage.ts items command jobs.ts joblog.ts output running session.ts local.ts queue main.ts",
  "run-job":
    "flags.ts executable.ts jobs state context.ts systemd running printing.ts daemon.ts modes.ts main.ts",
  "check-health":
    "check.ts flags.ts targets.ts body.ts probe.ts check-state.ts state-file.ts metrics.ts checking.ts main.ts",
  "send-alert":
    "alert destinations flags.ts choose-destinations.ts fallback.ts gathering spool delivery sending.ts rescue.ts main.ts",
  "pg-load":
    "within.ts options flags.ts usage.ts connecting database reading writing loading main.ts",
};

// The packages of ours that each may import. A tool may import all of these, and no other tool.
const SHARED = {
  "cli-kit": [],
  pool: [],
  processes: ["cli-kit", "pool"],
  sources: ["cli-kit", "pool", "processes"],
  "log-records": ["cli-kit", "pool", "processes", "sources"],
};

function importsOf(name) {
  const source = join(ROOT, "packages", name, "src");
  const files = readdirSync(source, { recursive: true }).filter((path) => path.endsWith(".ts"));
  return files.map((file) => {
    const found = readFileSync(join(source, file), "utf8").matchAll(/(?:from |import\()"([^"]+)"/g);
    return { file, paths: Array.from(found, ([, path]) => path) };
  });
}

const PACKAGES = readdirSync(join(ROOT, "packages"));

test.each(PACKAGES)("the folders of %s import one way", (name) => {
  const rank = (path) => ORDERS[name].split(" ").indexOf(path.split("/")[0]);
  const files = importsOf(name);
  const backwards = files.flatMap(({ file, paths }) =>
    paths
      .filter((path) => /^\..*\.ts$/.test(path))
      .map((path) => normalize(join(dirname(file), path)))
      .filter((path) => rank(path) > rank(file))
      .map((path) => `${file} imports ${path}`),
  );
  expect(files.filter(({ file }) => rank(file) < 0)).toEqual([]);
  expect(backwards).toEqual([]);
});

test.each(PACKAGES)("%s imports only the packages below it, and by their names", (name) => {
  const allowed = SHARED[name] ?? Object.keys(SHARED);
  const forbidden = importsOf(name).flatMap(({ file, paths }) =>
    paths.filter((path) =>
      path.startsWith("@pipewright/")
        ? !allowed.includes(path.split("/")[1])
        : join(dirname(file), path).startsWith("../../"),
    ),
  );
  expect(forbidden).toEqual([]);
});

test.each(PACKAGES)("%s opens with a paragraph on its parts", (name) => {
  const entry = join(ROOT, "packages", name, "src", name in SHARED ? "index.ts" : "main.ts");
  expect(readFileSync(entry, "utf8")).toMatch(/^(?:\/\/.*\n){3}/);
});
