import { expect, test } from "vitest";
import { jsonLines } from "../../../test/support/tools.ts";
import { withJobs } from "./support.ts";

const MISTAKES = `jobs:
  good:
    run: echo fine
  bad:
    run: echo never
    timout: 1s
    retries: many
    schedule: 61 * * * *
  worse:
    steps:
      - name: lonely
`;

test("all problems are listed with their lines, and those of other jobs stop nothing", () => {
  const { job } = withJobs(MISTAKES);
  const { status, out, err } = job("bad");
  expect([status, out]).toEqual([2, ""]);
  expect(err).toMatch(
    /:6: unknown key "timout"; did you mean timeout\?\n.*:7: retries: "many".*\n.*:8: schedule: .*\n.*:11: the step "lonely" needs "run"\n$/,
  );
  expect(job("good")).toMatchObject({ status: 0, out: "fine\n", err });
  expect(job("--dry-run")).toMatchObject({ status: 2, err });
});

test.each([
  [{ j: { run: "a", steps: ["b"] } }, "j", /both "run" and "steps"/],
  [{ j: { timeout: "1s" } }, "j", /needs "run" or "steps"/],
  [{ j: "echo" }, "j", /expected "key: value" lines under "j:"/],
  [{ j: { run: ["a"] } }, "j", /"run" needs a plain value/],
  [{ j: { run: "a", env: { "A B": "c" } } }, "j", /cannot name a variable/],
  [{ j: { run: "a", timeout: "30" } }, "j", /"30" is not a duration/],
  [{ j: { run: "a", schedule: "0 0 30 2 *" } }, "j", /never comes/],
  [{ j: { run: "a", schedule: "daily" } }, "j", /needs minute, hour/],
  [{ "../j": { run: "a" } }, "../j", /cannot name a job/],
  [{ backup: { run: "a" } }, "bakcup", /unknown job "bakcup"; did you mean backup\?/],
  [{ j: { run: "a" } }, "--history ../x", /unknown job/],
  [{ j: { run: "a" } }, "j j", /name one job/],
  [{ j: { run: "a" } }, "--list --daemon", /does not go with/],
  [{ j: { run: "a" } }, "--daemon", /no job in jobs.yaml has a schedule/],
  ["run-job:\n  jobs:\n    j: {run: a}\n", "j", /:2: "jobs" is a section of its own/],
  ["filter-logs:\n  level: warn\n", "j", /has no "jobs:" section/],
  ["jobs: &all\n  j: *all\n", "j", /nested more than/],
])("%j with %s is refused", (jobs, args, problem) => {
  expect(withJobs(jobs).job(args)).toMatchObject({
    status: 2,
    err: expect.stringMatching(problem),
  });
});

test("an overlay changes single keys, anchors are merged, and Windows line ends do no harm", () => {
  const base =
    "shared: &shared\n  env: {A: a, B: b}\njobs:\n  j:\n    <<: *shared\n    run: |\n      echo $A\n      echo $B\n";
  const box = withJobs(`\ufeff${base.replaceAll("\n", "\r\n")}`, {
    "jobs.prod.yaml": "jobs:\n  j:\n    env: {B: prod}\n",
  });
  expect([box.job("j").out, box.job("--env prod j").out]).toEqual(["a\nb\n", "a\nprod\n"]);
});

test("--dry-run and --print-config run nothing, store nothing and show no secret", () => {
  const box = withJobs({
    j: { steps: [{ name: "one", run: "touch ran" }], env: { TOKEN: "hunter2" }, timeout: "1h" },
  });
  expect(box.job("--dry-run j").out).toBe(
    "# job j\n# timeout 1h\n# env TOKEN\n# step one\ntouch ran\n",
  );
  expect(box.job("--print-config").out).toMatch(
    /^jobs:\n(?:.*\n)+ +TOKEN: "\*+" +# config file, jobs.yaml:1$/m,
  );
  expect([box.exists("ran"), box.exists(".local")]).toEqual([false, false]);
});

test("--list gives the last and the next run", () => {
  const box = withJobs({ a: { run: "false", schedule: "@yearly" }, b: { run: "true" } });
  box.job("a");
  const newYear = `${new Date().getUTCFullYear() + 1}-01-01`;
  expect(jsonLines(box.job("--list -o json").out)).toMatchObject([
    { name: "a", last_status: "failed", last_success: null, next_run: `${newYear}T00:00:00.000Z` },
    { name: "b", last_run: null, next_run: null },
  ]);
  expect(box.job("--list", { TZ: "Asia/Tokyo" }).out).toMatch(
    /^JOB .*\na +@yearly +\S+ \S+ +failed +\d+-01-01 00:00:00\nb +- +- +- +-\n$/,
  );
});
