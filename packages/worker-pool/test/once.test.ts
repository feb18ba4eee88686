import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { isRunning, lines, scratch } from "../../../test/support/tools.ts";

const until = (name) => `until [ -e ${name} ]; do sleep 0.02; done`;
const RESUME = ["--joblog", "log", "--resume"];

test("a second run waits for the first, and repeats nothing", async () => {
  const { start, write, read, exists } = scratch({ ids: lines(1, 2, 3) });
  const args = ["-a", "ids", "-P1", ...RESUME, "--shell", `echo $1 >>ran; ${until("go")}`];
  const first = start("worker-pool", args);
  await expect.poll(() => exists("ran")).toBe(true);
  const second = start("worker-pool", args);
  await expect.poll(() => second.err).toContain("waiting for another run");
  write("go", "");
  expect([await first.ended, await second.ended, read("ran")]).toEqual([0, 0, lines(1, 2, 3)]);
});

test("a resumed item does not run beside its dying job", async () => {
  const { start, run, read, exists } = scratch({ ids: "a\n" });
  const slow =
    "exec 2>&-; trap 'sleep 0.7; echo dead >>ran; exit 1' TERM; echo began >>ran; sleep 99";
  const first = start("worker-pool", ["-a", "ids", ...RESUME, "--shell", slow]);
  await expect.poll(() => exists("ran")).toBe(true);
  first.child.kill("SIGKILL");
  run("worker-pool", ["-a", "ids", ...RESUME, "--shell", "echo again >>ran"]);
  expect(read("ran")).toBe(lines("began", "dead", "again"));
});

test("a key that has succeeded in this run is skipped, and one that has failed is not", () => {
  const { run } = scratch();
  const input = lines("x/bad", "y/bad", "x/a", "y/a", "z/b", "z/a");
  const args = ["-kP4", ...RESUME, "--key", "{/}", "--shell", "echo $1; [ {/} != bad ]"];
  expect(run("worker-pool", args, { input }).out).toBe(lines("x/bad", "y/bad", "x/a", "z/b"));
});

test("the jobs of one series run alone and in order, within the limit", () => {
  const { run, read, write } = scratch();
  const script =
    "mkdir {//} slot{%} && echo $1 >>order && sleep 0.00{/.} && rmdir {//} slot{%} && [ {%} -le 3 ]";
  fc.assert(
    fc.property(
      fc.array(fc.constantFrom("a", "a", "b", "c", "d", "e"), { minLength: 20 }),
      (keys) => {
        const items = keys.map((key, index) => `${key}/${index}`);
        write("order", "");
        const args = ["-P3", "--serial-by", "{//}", "--shell", script];
        expect(run("worker-pool", args, { input: lines(...items) })).toMatchObject({
          status: 0,
          err: "",
        });
        const byKey = (list) => list.toSorted((a, b) => a[0].localeCompare(b[0]));
        expect(byKey(read("order").trim().split("\n"))).toEqual(byKey(items));
      },
    ),
    { numRuns: 5 },
  );
});

test("a job that waits for its turn holds no slot", () => {
  const script = `[ {//} = b ] && touch go; ${until("go")}; echo $1`;
  const items = ["a/1", "a/2", "a/3", "a/4", "b/1"];
  const args = ["-kP2", "--serial-by", "{//}", "--shell", script];
  expect(scratch().run("worker-pool", args, { input: lines(...items) }).out).toBe(lines(...items));
});

test("a failure is named by its key or its path, however long", () => {
  const path = `${"folder/".repeat(40)}invoice.csv`;
  const message = (input, ...args) =>
    scratch().run("worker-pool", [...args, "false"], { input }).err;
  const json = JSON.stringify({ event: "add".repeat(50), path, id: 7 });
  expect([
    message(path),
    message(json, "--json"),
    message(json, "--json", "--key", "id {id}"),
  ]).toEqual([path, path, "id 7"].map((name) => `worker-pool: "${name}" failed with status 1\n`));
});

test("a stop says what it waits for, and a second one loses no output", async () => {
  const { start, exists } = scratch({ ids: "a\n" });
  const script = "echo out; echo err >&2; sleep 0.1; touch began; sleep 99";
  const running = start("worker-pool", ["-a", "ids", "--grace", "1h", "--shell", script]);
  await expect.poll(() => exists("began")).toBe(true);
  running.child.kill("SIGINT");
  await expect.poll(() => running.err).toContain('waiting up to 1h for 1 job: "a"');
  running.child.kill("SIGINT");
  expect([await running.ended, running.out]).toEqual(["SIGINT", "out\n"]);
  expect(running.err).toMatch(/\nerr\n.*"a" did not finish/);
});

test.each([`worker-pool -a ids --timeout 2s sh job`, `run-job --config jobs.yaml j`])(
  "Ctrl-Z pauses the jobs of %s, and their time-out",
  async (command) => {
    const { start, read, write, exists } = scratch({
      ids: "a\n",
      job: `echo $$ >p; mv p pid; ${until("go")}`,
      "jobs.yaml": "jobs: {j: {run: sh job, timeout: 2s}}",
    });
    const script = `set -m; ${command} & ${until("pid")}; kill -TSTP %1; ${until("resume")}; sleep 2.1; touch go; kill -CONT %1; sleep 0.1; wait $!`;
    const running = start("bash", ["-c", script]);
    await expect.poll(() => exists("pid")).toBe(true);
    const stat = () => readFileSync(`/proc/${Number(read("pid"))}/stat`, "utf8");
    await expect.poll(stat).toMatch(/\) [TD] /);
    write("resume", "");
    expect([await running.ended, isRunning(read("pid"))]).toEqual([0, false]);
  },
);
