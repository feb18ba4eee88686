import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { servedBy } from "../../../test/support/servers.ts";
import { lacks } from "../../../test/support/tools.ts";
import { addRun, bareRun, emptyHistory } from "../src/state/history.ts";
import { STATE, WAIT_FOR_GO, withJobs } from "./support.ts";

const FORMAT_1 = readFileSync(new URL("fixtures/history-1.json", import.meta.url), "utf8");

function withHistory(text) {
  const box = withJobs({ j: { run: "touch ran" } });
  box.shell(`mkdir -p ${STATE}`);
  box.write(`${STATE}/j.json`, text);
  return box;
}

test("a history of format 1 opens whole, and is added to", () => {
  const box = withHistory(FORMAT_1);
  box.job("--metrics-file m.prom j");
  expect(box.history()).toMatchObject([
    { time: "2026-05-01T02:30:00.012Z", status: "ok", duration_ms: 81250 },
    { status: "timeout", step: "pack", tries: 2, message: "j timed out after 1h at step pack" },
    { status: "skipped" },
    { status: "failed", exit_code: 2 },
    { time: "2026-05-04T02:30:00.009Z", message: "j was killed before it ended" },
    { status: "ok" },
  ]);
  expect(box.read("m.prom")).toContain('run_job_runs_total{job_name="j",status="ok"} 42\n');
});

test("a damaged history is set aside, a newer one is left alone, and the job runs either way", () => {
  const damaged = withHistory(FORMAT_1.slice(0, 200));
  expect(damaged.job("j")).toMatchObject({ status: 0, err: expect.stringContaining("damaged") });
  expect([damaged.history().length, damaged.read(`${STATE}/j.json.damaged`)]).toEqual([
    1,
    FORMAT_1.slice(0, 200),
  ]);

  const newer = withHistory('{"version":2}');
  expect(newer.job("j")).toMatchObject({
    status: 2,
    err: expect.stringContaining("from a newer pipewright"),
  });
  expect([newer.exists("ran"), newer.read(`${STATE}/j.json`)]).toEqual([true, '{"version":2}']);
});

test("the history is bounded, and neither failures nor skips push out the last success", () => {
  const history = emptyHistory();
  const statuses = ["ok", ...Array(1200).fill("failed"), ...Array(1200).fill("skipped")];
  for (const [second, status] of statuses.entries())
    addRun(history, bareRun(new Date(second * 1000).toISOString(), status, ""));
  expect(history.runs).toHaveLength(1000);
  expect(history.runs.filter(({ status }) => status === "failed")).toHaveLength(500);
  expect(history).toMatchObject({
    last_success: "1970-01-01T00:00:00.000Z",
    totals: { ok: 1, failed: 1200, skipped: 1200 },
  });
});

test("state goes where systemd, XDG or the flag says", () => {
  const box = withJobs({ j: { run: "true" } });
  box.job("j", {
    STATE_DIRECTORY: `${box.path("a")}:${box.path("z")}`,
    XDG_STATE_HOME: box.path("z"),
  });
  box.job("j", { XDG_STATE_HOME: box.path("b") });
  box.job("--state-dir c j");
  expect(box.shell("find . -name j.json | sort").out).toBe(
    "./a/jobs/j.json\n./b/pipewright/jobs/j.json\n./c/j.json\n",
  );
  expect(box.job("--state-dir jobs.yaml/x j")).toMatchObject({
    status: 2,
    err: expect.stringContaining("give --state-dir"),
  });
});

test.skipIf(lacks("promtool"))(
  "the metrics file keeps the last success through a failure, and the jobs that share it",
  () => {
    const box = withJobs({
      a: { run: "[ ! -e broken ]" },
      b: { run: "false" },
      c: { run: "true" },
    });
    const before = Date.now() / 1000;
    const lastSuccess = (name) =>
      Number(
        new RegExp(`last_success_timestamp_seconds{job_name="${name}"} (.*)`).exec(
          box.read("m.prom"),
        )[1],
      );
    box.job("--metrics-file m.prom a");
    const first = lastSuccess("a");
    box.write("broken", "");
    for (const args of ["m.prom a", "m.prom b", "c.prom c"]) box.job(`--metrics-file ${args}`);
    expect(first).toBeGreaterThan(before);
    expect([lastSuccess("a"), lastSuccess("b")]).toEqual([first, 0]);
    expect(box.read("m.prom")).toContain('run_job_last_run_ok{job_name="a"} 0');
    expect(box.read("c.prom")).not.toContain('"a"');
    expect(box.shell("promtool check metrics <m.prom")).toMatchObject({ status: 0, err: "" });
    expect(box.job("--metrics-file jobs.yaml c").err).toContain("holds something other");
  },
);

test("the daemon runs the schedules, skips overlaps, outlives failures, and lets a job finish", async () => {
  const schedule = "* * * * * *";
  const box = withJobs({
    slow: { schedule, run: WAIT_FOR_GO },
    bad: { schedule, run: "false" },
    manual: { run: "touch ran" },
  });
  const daemon = box.startJob("--daemon --listen 0 --grace 1m");
  const metrics = async () => (await servedBy(daemon, "/metrics")).text;
  await expect.poll(metrics).toMatch(/job_name="bad",status="failed"} [2-9]/);
  await expect.poll(metrics).toMatch(/job_name="slow",status="skipped"} [1-9]/);
  expect((await servedBy(daemon, "/health")).status).toBe(200);
  daemon.child.kill("SIGTERM");
  await expect.poll(() => daemon.err).toContain("slow has");
  box.write("go", "");
  expect([await daemon.ended, box.history("slow")[0].status, box.exists("ran")]).toEqual([
    "SIGTERM",
    "ok",
    false,
  ]);
});

test("a history that cannot be read is left out of the metrics, and the daemon lives on", async () => {
  const job = { schedule: "@yearly", run: "true" };
  const box = withJobs({ a: job, b: job });
  box.job("--metrics-file m.prom a");
  box.write(`${STATE}/a.json`, '{"version":2}');
  expect(box.job("--metrics-file m.prom b")).toMatchObject({
    status: 0,
    err: expect.stringMatching(/the metrics leave out a: .*newer pipewright/),
  });
  const daemon = box.startJob("--daemon --listen 0");
  const { text } = await servedBy(daemon, "/metrics");
  expect(text.match(/^run_job_last_run_ok.*/gm)).toEqual(['run_job_last_run_ok{job_name="b"} 1']);
  daemon.child.kill("SIGTERM");
  expect(await daemon.ended).toBe("SIGTERM");
});
