import { expect, test } from "vitest";
import { jsonLines, lines, scratch } from "../../../test/support/tools.ts";

const CONFIG = ["--config", "jobs.yaml"];
const jobs = (...rows) => lines("jobs:", ...rows.map((row) => `  ${row}`));
const everySecond = (name, run) => `${name}: {schedule: "* * * * * *", run: '${run}'}`;

test("the daemon reloads on SIGHUP, keeps a good config, and runs @reboot once", async () => {
  const boot = 'boot: {schedule: "@reboot", run: echo boot}';
  const { start, write } = scratch({ "jobs.yaml": jobs(boot, everySecond("a", "echo old")) });
  const daemon = start("run-job", [...CONFIG, "--daemon"]);
  await expect.poll(() => daemon.out).toContain("old");
  write("jobs.yaml", jobs("a: {run: echo, schedule: often}"));
  daemon.child.kill("SIGHUP");
  await expect.poll(() => daemon.err).toContain("the old one stays");
  const count = daemon.out.length;
  await expect.poll(() => daemon.out.slice(count)).toContain("old");
  write("jobs.yaml", jobs(boot, everySecond("b", "echo new")));
  daemon.child.kill("SIGHUP");
  await expect.poll(() => daemon.out).toMatch(/new\nnew\n$/);
  expect(daemon.out.match(/boot/g)).toHaveLength(1);
});

test("the daemon joins no lines, also where both outputs share a pipe", async () => {
  const long = (letter) =>
    `for i in 1 2 3; do head -c 200000 /dev/zero | tr -c x ${letter}; echo; done`;
  const { start } = scratch({
    "jobs.yaml": jobs(
      everySecond("a", `${long("a")}; printf aa; sleep 0.2; printf aa`),
      everySecond("b", `{ ${long("b")}; printf bbbb; } >&2`),
    ),
  });
  const daemon = start("bash", [
    "-c",
    "exec run-job --config jobs.yaml --daemon > >(dd bs=4k 2>&-) 2>&1",
  ]);
  await expect.poll(() => daemon.out.match(/^aaaa$/gm)?.length).toBeGreaterThan(1);
  daemon.child.kill();
  await daemon.ended;
  const isWhole = (line) =>
    /^run-job: [\w ,.;]{1,80}$/.test(line) ||
    (/^(a*|b*)$/.test(line) && [0, 4, 200_000].includes(line.length));
  expect(
    daemon.out
      .split("\n")
      .filter((line) => !isWhole(line))
      .map(({ length }) => length),
  ).toEqual([]);
});

test("with catch_up, the daemon makes up for a missed run, once", async () => {
  const yearly = (name, more) => `${name}: {schedule: "@yearly", run: echo ${name}${more}}`;
  const { run, start, read, write } = scratch({
    "jobs.yaml": jobs(
      yearly("late", ", catch_up: true"),
      yearly("fresh", ", catch_up: true"),
      yearly("plain", ""),
      everySecond("tick", "echo tick"),
    ),
  });
  const args = [...CONFIG, "--state-dir", "."];
  for (const name of ["late", "fresh", "plain"]) run("run-job", [...args, name]);
  for (const name of ["late", "plain"])
    write(`${name}.json`, read(`${name}.json`).replace(/"20\d\d-/g, '"2020-'));
  const daemon = start("run-job", [...args, "--daemon"]);
  await expect.poll(() => daemon.out).toMatch(/tick.*tick/s);
  expect(daemon.out.replaceAll("tick\n", "")).toBe("late\n");
});

test("a quiet job prints only if it fails", () => {
  const script = "echo out; echo err >&2; echo >>tries; [ $(wc -l <tries) = 2 ]";
  const { run } = scratch({
    "jobs.yaml": jobs(`j: {quiet: true, retries: 1, retry_delay: 0, run: '${script}'}`),
  });
  expect(run("run-job", [...CONFIG, "j"])).toMatchObject({ status: 0, out: "", err: "" });
  expect(run("run-job", [...CONFIG, "j"])).toMatchObject({
    status: 1,
    out: "out\nout\n",
    err: expect.stringMatching(/^err\nerr\nrun-job: j failed/),
  });
});

test.each([
  ["Asia/Kolkata", 0],
  ["Etc/UTC", 0],
  ["BST", 2],
  ["PST", 2],
  ["+02:00", 2],
])("tz: %s gives status %i, since a timer must know the zone too", (zone, status) => {
  const { run } = scratch({
    "jobs.yaml": jobs(`a: {schedule: 0 9 * * *, tz: "${zone}", run: echo}`),
  });
  expect(run("run-job", [...CONFIG, "--dry-run"]).status).toBe(status);
});

test("tz, jitter, catch_up and @reboot reach the timer", () => {
  const { run, read } = scratch({
    "jobs.yaml": jobs(
      "a: {schedule: 0 9 * * *, tz: asia/tokyo, jitter: 5m, catch_up: false, run: echo}",
      'b: {schedule: "@reboot", run: echo}',
    ),
  });
  expect(run("run-job", [...CONFIG, "--units", "."])).toMatchObject({ status: 0, err: "" });
  expect(read("pipewright-job-a.timer")).toMatch(
    /09:00:00 Asia\/Tokyo\nRandomizedDelaySec=300\n.*Persistent=false/s,
  );
  expect(read("pipewright-job-b.timer")).toMatch(/\[Timer\]\nOnBootSec=1s\n/);
  expect(jsonLines(run("run-job", [...CONFIG, "--list", "-o", "json"]).out)).toMatchObject([
    { next_run: expect.stringContaining("T00:00:00") },
    { next_run: null },
  ]);
});

test.each([
  ["30 2 * * *", "Europe/Berlin", /will skip 20\d\d-03-\d\d 02:30/],
  ["0 0 * * *", "America/Santiago", /will skip/],
  ["30 2 * * mon-fri", "Europe/Berlin", /^$/],
  ["0 3 * * *", "Europe/Berlin", /^$/],
  ["30 * * * *", "Europe/Berlin", /^$/],
  ["0 4 */2 * 1", "UTC", /Vixie cron wants both; write \+1 for both, or 1-31\/2/],
  ["0 4 1-31/2 * 1", "UTC", /^$/],
  ["0 4 */2 * +1", "UTC", /^$/],
])("%s in %s is warned of as %s", (schedule, TZ, warning) => {
  const { run } = scratch({ "jobs.yaml": jobs(`j: {schedule: "${schedule}", run: echo}`) });
  expect(run("run-job", [...CONFIG, "--units", "."], { env: { TZ } })).toMatchObject({
    status: 0,
    err: expect.stringMatching(warning),
  });
});

test.each(["*/5 * * * *", "* * * * *", "@daily", "*.csv"])(
  "an unquoted %s gets its quotes in the message",
  (value) => {
    const { run } = scratch({ "jobs.yaml": jobs("j:", `  schedule: ${value}`, "  run: echo") });
    expect(run("run-job", [...CONFIG, "--list"]).err).toBe(
      `run-job: jobs.yaml:3: YAML gives a leading ${value[0]} a meaning of its own; quote it: "${value}"\n`,
    );
  },
);
