import { existsSync, readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { isRunning, lacks, lines, scratch } from "../../../test/support/tools.ts";

/** Shell that waits for a file. */
const until = (name) => `until [ -e ${name} ]; do sleep 0.02; done`;

const isGone = (pid) => !isRunning(pid);

function pool(input, ...args) {
  return scratch().run("worker-pool", args, { input });
}

test("the limit is reached and kept, and each slot has one job", () => {
  const script = `mkdir slot{%} || exit; touch job$1; ${until("job3")}; echo {%}; rmdir slot{%}`;
  const { out, status } = pool(lines(1, 2, 3, 4, 5, 6, 7, 8, 9), "-P", "3", "--shell", script);
  expect([status, [...new Set(out.trim().split("\n"))].sort()]).toEqual([0, ["1", "2", "3"]]);
});

test("output is whole, in the order of completion or with -k of the input", () => {
  const script = (wait) => `echo $1; [ $1 = b ] && touch b; [ $1 = b ] || { ${wait}; }; echo $1`;
  const { shell, write, read } = scratch();
  write("script", script("until grep -q b out; do sleep 0.02; done"));
  shell('printf "a\\nb\\n" | worker-pool -P2 sh script >out');
  expect(read("out")).toBe(lines("b", "b", "a", "a"));
  expect(pool("a\nb\n", "-P2", "-k", "--shell", script(until("b"))).out).toBe(
    lines("a", "a", "b", "b"),
  );
});

test("large outputs arrive whole through a slow reader", () => {
  const { shell } = scratch();
  const job = "seq $1 900000; seq 90000 >&2";
  const expected = shell("for i in 1 2 3; do seq $i 900000; seq 90000; done | cksum").out;
  expect(
    shell(`seq 3 | worker-pool -k -P3 --shell '${job}' 2>&1 | dd bs=512 2>/dev/null | cksum`).out,
  ).toBe(expected);
});

test("jobs read nothing, can open their outputs by name, and --tag marks each line", () => {
  const script = "cat; echo a; echo b >/dev/stdout; echo c >/dev/stderr; printf d";
  expect(pool("x\ny\n", "-k", "--tag", "--shell", script)).toMatchObject({
    out: lines("x\ta", "x\tb", "x\td", "y\ta", "y\tb", "y\td"),
    err: lines("x\tc", "y\tc"),
  });
});

test("a job starts when its item arrives, and --line-buffer shows whole lines as they come", async () => {
  const { start, write } = scratch();
  const running = start("worker-pool", [
    "-P2",
    "-k",
    "--line-buffer",
    "--shell",
    `echo $1; touch ran$1; ${until("go$1")}; printf "$1-"; echo end`,
  ]);
  running.child.stdin.write("a\nb\n");
  await expect.poll(() => running.out).toBe("a\n");
  write("goa", "");
  await expect.poll(() => running.out).toBe("a\na-end\nb\n");
  write("gob", "");
  running.child.stdin.end();
  expect([await running.ended, running.out]).toEqual([0, "a\na-end\nb\nb-end\n"]);
});

test.each([
  "cd /; export A=1; umask 0; exec >/dev/null",
  "trap 'kill 0' EXIT",
  "kill -9 $PPID",
  "kill -9 0",
  "rm -r $TMPDIR/pipewright-*",
])("a job that does %j leaves the next one as it would be", (mischief) => {
  const { run, path } = scratch();
  const script = `if [ $1 = 2 ]; then ${mischief}; else echo $(pwd) $(umask) $A; fi`;
  const [first, last, rest] = run("worker-pool", ["-P1", "--shell", script], {
    input: "1\n2\n3\n",
    env: { TMPDIR: path(".") },
  }).out.split("\n");
  expect([last, rest]).toEqual([first, ""]);
});

test("what a job leaves behind prints under its own tag, and outlives a later time-out", async () => {
  const { run, read, write } = scratch();
  const script = `case $1 in a) { ${until("b")}; echo late; touch said; ${until("end")}; } & echo $! >pid;; b) touch b; ${until("said")}; sleep 99;; esac`;
  expect(
    run("worker-pool", ["-P1", "--tag", "--timeout", "2s", "--shell", script], { input: "a\nb\n" })
      .out,
  ).toBe("a\tlate\n");
  expect(isGone(read("pid"))).toBe(false);
  write("end", "");
  await expect.poll(() => isGone(read("pid"))).toBe(true);
});

test("a built-in's name is no command, and exported bash functions arrive", () => {
  expect(pool("echo hi\n", "eval").status).toBe(127);
  const script = 'f() { echo "<$1>"; }; export -f f; echo a | worker-pool bash -c \'f "$0"\'';
  expect(scratch().run("bash", ["-c", script]).out).toBe("<a>\n");
});

test.each([
  [["--shell", "exit 127"], 123, '"a" failed with status 127'],
  [["nowhere"], 127, "nowhere: command not found"],
  [["echo hi"], 127, "give a shell line to --shell"],
  [["./plain"], 126, "chmod +x"],
  [["./windows"], 126, "CRLF"],
  [["./orphan"], 126, "interpreter /no/such is missing"],
  [["{}"], 2, "an item is never run"],
  [[], 2, "name a command"],
  [["--resume", "echo"], 2, "--resume needs --joblog"],
  [["--shell", "echo", "x"], 2, "put quotes around the script"],
  [["--pipe", "cat", "{}"], 2, "a job has no item"],
  [["--rate", "fast", "echo"], 2, "is not a rate"],
  [["-a", "missing", "echo"], 2, "missing: no such file"],
])("%j exits with %i", (args, status, message) => {
  const { run, shell } = scratch({
    plain: "",
    windows: "#!/bin/sh\r\necho\r\n",
    orphan: "#!/no/such\n",
  });
  shell("chmod +x windows orphan");
  expect(run("worker-pool", args, { input: "a\n" })).toMatchObject({
    status,
    out: "",
    err: expect.stringContaining(message),
  });
});

test("a retry drops the failed try's data and keeps its errors", () => {
  const script = "echo . >>tries; n=$(wc -l <tries); echo out$n; echo err$n >&2; [ $n = 3 ]";
  expect(pool("a\n", "--retries", "5", "--retry-delay", "1ms", "--shell", script)).toMatchObject({
    status: 0,
    out: "out3\n",
    err: lines("err1", "err2", "err3"),
  });
});

test("--halt starts nothing more, and --breaker pauses", () => {
  expect(pool(lines(1, 2, 3, 4), "-P1", "--halt", "2", "--shell", "echo $1; false")).toMatchObject({
    status: 123,
    out: "1\n2\n",
  });
  const { out, err } = pool(
    lines(1, 2, 3, 4),
    "-P1",
    "--breaker",
    "2/50ms",
    "--rate",
    "100/s",
    "--shell",
    "echo $1; [ $1 -gt 2 ]",
  );
  expect([out, err]).toEqual([
    lines(1, 2, 3, 4),
    expect.stringMatching(/pausing for 50ms.*going on/s),
  ]);
});

test("a time-out ends the whole group, also what ignores TERM, and is a failure", () => {
  const { run, read } = scratch();
  const script = "(trap '' TERM; exec sleep 99) & echo $! >pid; trap 'echo bye; exit 0' TERM; wait";
  expect(
    run("worker-pool", ["--timeout", "1s", "--shell", script], { input: "a\n" }),
  ).toMatchObject({ status: 123, out: "bye\n", err: 'worker-pool: "a" timed out after 1s\n' });
  expect(isGone(read("pid"))).toBe(true);
});

test.each([
  [["SIGKILL"], []],
  [["SIGTERM"], ["--grace", "50ms"]],
])("after %j no job and no file is left, and nothing is logged as done", async ([signal], args) => {
  const { start, path, read } = scratch({ items: "a\n" });
  const running = start(
    "worker-pool",
    [...args, "-a", "items", "--joblog", "log", "--shell", "echo $$ >p; mv p pid; exec sleep 99"],
    { env: { TMPDIR: path(".") } },
  );
  await expect.poll(() => existsSync(path("pid"))).toBe(true);
  running.child.kill(signal);
  expect(await running.ended).toBe(signal);
  await expect.poll(() => isGone(read("pid"))).toBe(true);
  expect([readdirSync(path(".")).sort(), read("log")]).toEqual([["items", "log", "pid"], ""]);
});

test.each(["yes | worker-pool echo", "echo y | worker-pool --line-buffer yes"])(
  "%s | head stops quietly, with 141",
  (command) => {
    expect(
      scratch().run("bash", ["-c", `set -o pipefail; { ${command}; echo $? >&2; } | head -n 1`]),
    ).toMatchObject({ out: "y\n", err: "141\n" });
  },
);

test("--listen counts the jobs", async () => {
  const running = scratch().start("worker-pool", ["--listen", "0", "test", "a", "="]);
  running.child.stdin.write("a\nb\n");
  await expect.poll(() => running.err).toContain("failed");
  const metrics = async () => (await fetch(`${/http\S+/.exec(running.err)[0]}/metrics`)).text();
  await expect
    .poll(metrics)
    .toMatch(/jobs_total\{status="ok"\} 1\nworker_pool_jobs_total\{status="failed"\} 1\n/);
});

test.skipIf(lacks("script"))("a terminal gets a bar with the rate and the time left", async () => {
  const { start, write } = scratch({ items: "a\nb\n", a: "" });
  const running = start(
    "script",
    ["-qec", `worker-pool -a items --shell '${until("$1")}'`, "/dev/null"],
    { env: { TERM: "xterm" } },
  );
  await expect.poll(() => running.out).toMatch(/\[#+\.+\] 50%, 1\/2, [\d.]+\/\w+, \w+ left/);
  write("b", "");
  expect(await running.ended).toBe(0);
});

test("a failed try cannot write into the next", () => {
  const first = `touch tried; { ${until("again")}; echo stale; touch said; } & exit 1`;
  const script = `[ -e tried ] || { ${first}; }; touch again; ${until("said")}; echo good`;
  expect(
    pool("a\n", "--timeout", "1m", "--retries", "1", "--retry-delay", "0", "--shell", script),
  ).toMatchObject({ status: 0, out: "good\n" });
});

test("with -k, finished jobs are not lost behind one that outlasts the grace", async () => {
  const { start, path, read } = scratch({ items: lines("slow", "b", "c") });
  const script = "case $1 in slow) sleep 99;; c) touch c;; esac; echo $1";
  const running = start("worker-pool", [
    "-k",
    "-P2",
    "-a",
    "items",
    "--grace",
    "2s",
    "--joblog",
    "log",
    "--shell",
    script,
  ]);
  await expect.poll(() => existsSync(path("c"))).toBe(true);
  running.child.kill();
  expect([await running.ended, running.out, read("log").match(/"ok"/g).length]).toEqual([
    "SIGTERM",
    "b\nc\n",
    2,
  ]);
  expect(running.err).toContain('"slow" did not finish');
});

test("without a terminal, a hang-up changes nothing", () => {
  const script = `echo a | worker-pool --shell 'touch began; ${until("go")}; echo done' & ${until("began")}; kill -HUP $!; touch go; wait $!`;
  expect(scratch().shell(script)).toMatchObject({ status: 0, out: "done\n" });
});

test("a low limit on open files means fewer jobs at once, and no loss", () => {
  const { out, err, status } = scratch().shell(
    "ulimit -n 80; seq 60 | worker-pool -k -P0 --shell 'head -c 1200000 /dev/zero' | wc -c",
  );
  expect([status, out, err]).toEqual([
    0,
    "72000000\n",
    expect.stringMatching(/^worker-pool: the limit on open files allows 3 jobs.*\n$/),
  ]);
});
