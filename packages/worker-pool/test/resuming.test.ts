import { existsSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { jsonLines, lines, ROOT, scratch } from "../../../test/support/tools.ts";

const FIXTURE = readFileSync(new URL("fixtures/joblog-1.jsonl", import.meta.url), "utf8");
const RESUME = ["-k", "--joblog", "log", "--resume"];

test("a job log of format 1 opens whole, even with a torn last line, and jobs keep their numbers", () => {
  const { run, read } = scratch({ log: `${FIXTURE}{"time":"2026-05-01T09:00:02` });
  const input = Buffer.from("e\nd\xe9\nc\nb\na\n", "latin1");
  expect(run("worker-pool", [...RESUME, "echo", "{#}{}"], { input })).toMatchObject({
    status: 0,
    out: "1e\n4b\n",
    err: "",
  });
  expect(run("worker-pool", [...RESUME, "echo"], { input }).out).toBe("");
  expect(Object.keys(JSON.parse(read("log").split("\n").at(-2)))).toEqual(
    Object.keys(jsonLines(FIXTURE)[0]),
  );
});

test("filter-logs and log-stats read the job log", () => {
  const { shell } = scratch();
  shell("printf 'a\\nb\\n' | worker-pool --joblog log test a =");
  expect(jsonLines(shell("filter-logs log").out)).toMatchObject([{ item: "b", exit_code: 1 }]);
  expect(JSON.parse(shell("log-stats -o json log").out)).toMatchObject({
    error_rate: 0.5,
    duration_ms: { count: 2 },
  });
});

test("keys come from --key, batches are resumed item by item, and blocks by their content", () => {
  const { run } = scratch();
  const resume = (input, ...args) => run("worker-pool", [...RESUME, ...args], { input }).out;
  const keyed = ["--json", "--key", "{id}", "echo", "{n}"];
  resume('{"id":1,"n":"a"}\n', ...keyed);
  expect(resume('{"n":"b","id":1}\n{"id":2,"n":"c"}\n', ...keyed)).toBe("c\n");
  resume("x\ny\n", "-n2", "echo");
  expect(resume("w\ny\nz\nx\n", "-n4", "echo")).toBe("w z\n");
  resume("p\np\n", "--pipe", "--block", "2", "cat");
  expect(resume("p\nq\np\n", "--pipe", "--block", "2", "cat")).toBe("q\np\n");
});

test.each([
  ["Seq\tHost\tStarttime\n", "is not a job log"],
  [FIXTURE.replace('"version":1', '"version":2'), "from a newer pipewright"],
])("a log that cannot be trusted is refused, and left as it is: %#", (log, message) => {
  const { run, read } = scratch({ log });
  expect(run("worker-pool", [...RESUME, "echo"], { input: "z\n" })).toMatchObject({
    status: 2,
    out: "",
    err: expect.stringContaining(message),
  });
  expect(read("log")).toBe(log);
});

test("a job whose output could not be written is not logged", () => {
  const { shell, read } = scratch();
  expect([shell("echo a | worker-pool --joblog log echo >/dev/full").status, read("log")]).toEqual([
    2,
    "",
  ]);
});

test("a stop drains the running job, and one that the signal reaches too is not done", async () => {
  const { start, path, read, write } = scratch({ items: lines("calm", "hit", "never") });
  const script =
    "trap 'exit 0' TERM; echo $PPID >p$1; mv p$1 $1; until [ -e go ]; do sleep 0.02; done; echo $1";
  const running = start("worker-pool", [
    "-P2",
    "-a",
    "items",
    "--joblog",
    "log",
    "--shell",
    script,
  ]);
  await expect.poll(() => existsSync(path("calm")) && existsSync(path("hit"))).toBe(true);
  running.child.kill("SIGTERM");
  process.kill(-Number(read("hit")), "SIGTERM");
  await expect.poll(() => read("log")).toContain("hit");
  write("go", "");
  expect([await running.ended, running.out]).toEqual(["SIGTERM", "calm\n"]);
  expect(jsonLines(read("log")).map(({ item, status }) => `${item} ${status}`)).toEqual([
    "hit interrupted",
    "calm ok",
  ]);
});

test("the manual's recipe spreads log-stats over the pool", () => {
  const recipe = /^.*worker-pool.*log-stats -o summary.*$/m.exec(
    readFileSync(`${ROOT}docs/worker-pool.md`, "utf8"),
  )[0];
  const { shell, write } = scratch();
  shell("mkdir logs");
  for (const part of [1, 2, 3])
    write(`logs/a ${part}.gz`, gzipSync(`ERROR disk ${part} is full\nINFO fine\n`));
  expect(shell(recipe)).toMatchObject({
    out: shell("log-stats logs/*").out.replace(/disk \d/, "disk 1"),
    err: "",
  });
});

test("the job log has the end of a failed job's standard error", () => {
  const { shell, read } = scratch();
  shell(`printf '0\\n1\\n' | worker-pool -P 1 --joblog log --shell 'seq 5000 >&2; exit {}'`);
  expect(jsonLines(read("log")).map(({ stderr }) => stderr?.split("\n"))).toEqual([
    undefined,
    Array.from({ length: 10 }, (_, index) => String(4991 + index)),
  ]);
});
