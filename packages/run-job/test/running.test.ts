import { expect, test } from "vitest";
import { isRunning, lines } from "../../../test/support/tools.ts";
import { WAIT_FOR_GO, withJobs } from "./support.ts";

test("output passes through byte for byte, and a job can open /dev/stderr", () => {
  const { job } = withJobs({ j: { run: "printf 'a\\377\\0b'; echo oops >/dev/stderr; cat" } });
  expect(job("j")).toMatchObject({
    status: 0,
    bytes: Buffer.from("a\xff\0b", "latin1"),
    err: "oops\n",
  });
});

test("much output loses nothing to a slow reader, and on_failure gets its end", () => {
  const box = withJobs({ j: { run: "seq 500000; false", on_failure: "cat >tail" } });
  expect(box.shell("run-job --config jobs.yaml j | { sleep 0.3; wc -l; }").out).toBe("500000\n");
  expect(box.read("tail")).toBe(lines(...Array.from({ length: 100 }, (_, n) => 499_901 + n)));
});

test.each([
  ["a pipe", "false | cat; touch after"],
  ["a script of several lines", "true\nfalse\ntouch after"],
])("a failure in %s ends the step and the job", (_, run) => {
  const steps = [{ name: "build", run: "echo built" }, { name: "test", run }, "touch after"];
  const box = withJobs({
    j: { steps, on_failure: 'echo "$JOB_NAME $JOB_STEP $JOB_STATUS" >hook; cat >>hook' },
  });
  expect(box.job("j")).toMatchObject({
    status: 1,
    err: "run-job: j failed with status 1 at step test\n",
  });
  expect([box.exists("after"), box.read("hook")]).toEqual([false, "j test failed\nbuilt\n"]);
  expect(box.history()).toMatchObject([
    { status: "failed", step: "test", exit_code: 1, level: "error" },
  ]);
});

test("a job's own status 75 is a failure, and a silent failure still gives on_failure something to send", () => {
  const box = withJobs({ j: { run: "exit 75", on_failure: "cat; exit 3" } });
  expect(box.job("j")).toMatchObject({
    status: 1,
    out: "j failed with status 75, and printed nothing\n",
    err: expect.stringContaining("the on_failure of j failed with status 3"),
  });
});

test("each retry starts at the first step, and on_failure runs once, after the last", () => {
  const steps = ["echo x >>tries", "wc -l <tries; [ $(wc -l <tries) = 5 ]"];
  const box = withJobs({ j: { steps, retries: 2, retry_delay: "1ms", on_failure: "cat >>hook" } });
  expect([box.job("j").status, box.job("j").status, box.read("hook")]).toEqual([1, 0, "3\n"]);
  expect(box.history()).toMatchObject([
    { status: "failed", step: "2", tries: 3 },
    { status: "ok", step: null, tries: 2 },
  ]);
});

test("a time-out ends all that any step has started, even what ignores TERM", async () => {
  const steps = [
    { name: "start", run: "sleep 600 & echo $! >early" },
    { name: "hang", run: "trap '' TERM; sleep 600 & echo $! >late; wait" },
  ];
  const box = withJobs({ j: { steps, timeout: "2s", on_failure: "echo $JOB_STATUS >hook" } });
  expect(box.job("j")).toMatchObject({
    status: 1,
    err: "run-job: j timed out after 2s at step hang\n",
  });
  await expect
    .poll(() => ["early", "late"].filter((name) => isRunning(box.read(name))))
    .toEqual([]);
  expect([box.read("hook"), box.history()[0].status]).toEqual(["timeout\n", "timeout"]);
});

test("a daemon that a job starts lives on, and holds neither run-job nor its lock", () => {
  const box = withJobs({ j: { run: "[ -e pid ] || { sleep 600 & echo $! >pid; }" } });
  expect([box.job("j").status, box.job("j").status, isRunning(box.read("pid"))]).toEqual([
    0,
    0,
    true,
  ]);
  process.kill(Number(box.read("pid")));
});

test("env and cwd are expanded, and scripts are left to the shell", () => {
  const env = { GREETING: "hello ${WHO}", TRICK: "$(touch ran); '\"" };
  const box = withJobs(
    {
      j: {
        run: 'for n in 1; do echo "$GREETING $TRICK $WHO ${n} ${PWD##*/}"; done',
        env,
        cwd: "${SUB:-sub}",
      },
    },
    { ".env": "WHO=you" },
  );
  expect(box.job("--dotenv .env j").err).toMatch(/its cwd .*sub is no folder/);
  box.shell("mkdir sub");
  expect(box.job("--dotenv .env j").out).toBe("hello you $(touch ran); '\" you 1 sub\n");
  expect(box.job("j")).toMatchObject({ status: 2, err: expect.stringContaining("WHO is not set") });
  expect(box.job("--list").status).toBe(0);
});

test("of many runs at once one runs, and the others are recorded as skipped", async () => {
  const box = withJobs({ j: { run: `echo x >>ran; ${WAIT_FOR_GO}` } });
  const runs = Array.from({ length: 5 }, () => box.startJob("j"));
  await expect.poll(() => runs.filter(({ child }) => child.exitCode === 75).length).toBe(4);
  await expect.poll(() => box.job("--list").out).toContain("running");
  box.write("go", "");
  expect((await Promise.all(runs.map(({ ended }) => ended))).sort()).toEqual([0, 75, 75, 75, 75]);
  expect(box.read("ran")).toBe("x\n");
  expect(
    box
      .history()
      .map(({ status }) => status)
      .sort(),
  ).toEqual(["ok", ...Array(4).fill("skipped")]);
});

test("after kill -9 the job is ended before another can start, and the run is on record", async () => {
  const first = `trap '' TERM; ${WAIT_FOR_GO}`;
  const box = withJobs({
    j: {
      run: `if [ -e pid ]; then ! grep -qs '^State:.[RS]' /proc/$(cat pid)/status; else ${first}; fi`,
    },
  });
  const { child, ended } = box.startJob("j");
  await expect.poll(() => box.exists("pid")).toBe(true);
  child.kill("SIGKILL");
  await ended;
  expect(box.history()).toMatchObject([
    { status: "failed", message: "j was killed before it ended" },
  ]);
  await expect.poll(() => box.job("j").status).toBe(0);
  expect(
    box
      .history()
      .map(({ status }) => status)
      .filter((status) => status !== "skipped"),
  ).toEqual(["failed", "ok"]);
});

test("a stop lets the job finish, with its later steps", async () => {
  const box = withJobs({ j: { steps: [WAIT_FOR_GO, "echo done"] } });
  const running = box.startJob("--grace 1m j");
  await expect.poll(() => box.exists("pid")).toBe(true);
  running.child.kill("SIGTERM");
  await expect.poll(() => running.err).toContain("to finish");
  box.write("go", "");
  expect([await running.ended, running.out, box.history()[0].status]).toEqual([
    "SIGTERM",
    "done\n",
    "ok",
  ]);
});

test("a job that outlasts the grace is ended, and is neither tried again nor rolled back", async () => {
  const box = withJobs({
    j: { run: `trap 'exit 0' TERM; ${WAIT_FOR_GO}`, retries: 5, on_failure: "touch hook" },
  });
  const running = box.startJob("--grace 5s j");
  await expect.poll(() => box.exists("pid")).toBe(true);
  running.child.kill("SIGINT");
  expect(await running.ended).toBe("SIGINT");
  expect([isRunning(box.read("pid")), box.exists("hook")]).toEqual([false, false]);
  expect(box.history()).toMatchObject([
    { status: "failed", tries: 1, message: "j was interrupted" },
  ]);
});

test("a reader that goes away leaves a short job to finish, and ends an endless one", () => {
  const { shell, exists } = withJobs({
    short: { run: "seq 200000; touch done" },
    endless: { run: "yes" },
  });
  const statusOf = (args) =>
    shell(
      `{ run-job --config jobs.yaml ${args}; echo $? >status; } | head -n 1 >/dev/null; cat status`,
    ).out;
  expect([statusOf("short"), exists("done"), statusOf("--grace 200ms endless")]).toEqual([
    "0\n",
    true,
    "141\n",
  ]);
});

test("the tools in a job read the same config and overlay, from any folder", () => {
  const j = { run: "echo a | send-alert -n; false", cwd: "/", on_failure: "send-alert -n" };
  const box = withJobs(JSON.stringify({ "send-alert": { subject: "base" }, jobs: { j } }), {
    "jobs.prod.yaml": "send-alert: {subject: prod}",
  });
  const subjects = ({ out }) => out.match(/^\w+(?= \()/gm);
  expect(subjects(box.job("j"))).toEqual(["base", "base", "base"]);
  expect(subjects(box.run("run-job", ["--config", "jobs.yaml", "--env", "prod", "j"]))).toEqual([
    "prod",
    "prod",
    "prod",
  ]);
  expect(box.shell("run-job --config /dev/stdin j <jobs.yaml").out).toMatch(/^1 record on/);
});

test("a log on a full disk is reported, and ends neither the job nor its on_failure", () => {
  const box = withJobs({ j: { run: "echo a; sleep 0.5; exit 3", on_failure: "cat >hook" } });
  expect(box.shell("run-job --config jobs.yaml --grace 10ms j >/dev/full")).toMatchObject({
    status: 2,
    err: lines(
      "run-job: j failed with status 3",
      "run-job: cannot write the output: no space left on device",
    ),
  });
  expect(box.read("hook")).toBe("a\n");
});

test.each([
  ["seq 200000; exit 3", "1m", "1", "j failed with status 3"],
  ["yes", "200ms", "141", "j was interrupted"],
])("when the reader of %j goes away, on_failure still runs", (run, grace, status, error) => {
  const box = withJobs({ j: { run, on_failure: 'echo "$JOB_ERROR" >hook' } });
  box.shell(`{ run-job --config jobs.yaml --grace ${grace} j; echo $? >status; } | head -n 1`);
  expect([box.read("status"), box.read("hook")]).toEqual([lines(status), lines(error)]);
});
