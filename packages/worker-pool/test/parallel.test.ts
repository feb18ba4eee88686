import { expect, test } from "vitest";
import { jsonLines, lacks, lines, scratch } from "../../../test/support/tools.ts";

const FILES = {
  one: lines("a.txt", "b c"),
  pairs: lines("x.gz, 1", "y,2"),
  table: lines("from\tto", "in/a.csv\tb"),
  show: '#!/bin/sh\nprintf "<%s>" "$@"; echo\n',
};

function bash(script) {
  const box = scratch(FILES);
  return box.run("bash", ["-c", `chmod +x show; exec </dev/null; ${script}`]);
}

test
  .skipIf(lacks("parallel"))
  .each([
    "X ./show ::: a '' 'b c'",
    "X ./show ::: a b ::: 1 2 ::: z",
    "X ./show {2}-{1.} {-1} x{}y {/} :::: one ::: d/1 2",
    "X ./show :::: one one",
    "X ./show ::: a b c :::+ 1 2 ::: z",
    "seq 2 | X ./show :::: - ::: a",
    "X --colsep , ./show :::: pairs",
    "X -a pairs -C ', *' --tag ./show {2} {1/.}",
    "X -a table --header : ./show {to} {from//} {1}",
    "X --header : ./show {size}{n} ::: n 1 2 ::: size big",
    "seq 5 | X -N 2 ./show {2} -{1}",
    "seq 4 | X -N 2 ./show x{}",
    "seq 2 | X -N0 ./show a",
    "seq 7 | X -j 3 -X ./show x{} end",
    "seq 7 | X --pipe -N 3 wc -l",
    "seq 5 | X --pipe --header : -N 2 cat",
    'f() { echo "got $1"; }; export -f f; X f ::: a b',
  ])("%s does what GNU parallel does", (line) => {
  const run = (tool) => bash(line.replace(/(?<!-)X /, `${tool} -k `));
  expect(run("worker-pool")).toMatchObject({
    status: 0,
    err: "",
    out: run("PARALLEL_SHELL=bash parallel --will-cite").out,
  });
});

test.each([
  ["echo a | worker-pool echo {1} ::: x", "{1} ::: x a\n", "standard input has items"],
  ["{ sleep 1.2; echo a; } | worker-pool echo ::: x", "::: x a\n", "add </dev/null"],
  ["worker-pool -k -a one echo :::", "::: a.txt\n::: b c\n", "name that file after ::::"],
  ["echo a | worker-pool -n 2 echo {2}", "{2} a\n", "-N"],
  ["echo a | worker-pool -I % echo hello", "hello a\n", "--xargs"],
  ["worker-pool -k -a one -a table -n 9 true", "", "only the last -a"],
  ["echo a | worker-pool echo {} '>' b", "a > b\n", "--shell"],
  ["echo a | worker-pool echo {} '>{.}.out'", "a >a.out\n", "--shell"],
  ["echo a | worker-pool echo {} '2>&1'", "a 2>&1\n", "--shell"],
  ["echo a | worker-pool echo '{} | wc -c'", "a | wc -c\n", "--shell"],
  ["echo a | worker-pool echo {} ';' date", "a ; date\n", "--shell"],
  [`echo '"a,b",c' | worker-pool -C , echo {2}`, 'b"\n', "takes quotes as text"],
  ["echo a | worker-pool echo '{= s/a/b/ =}'", "{= s/a/b/ =} a\n", "no Perl"],
  ["echo a | worker-pool --halt 2 echo", "a\n", "now,fail=1"],
  ["worker-pool -a table --header : echo {form} {to}", "{form} b\n", "did you mean from?"],
])("%s keeps its meaning, with a warning", (line, out, warning) => {
  expect(bash(line)).toMatchObject({ status: 0, out, err: expect.stringContaining(warning) });
});

test.each([
  ["echo a | worker-pool -- echo ::: {2}", "::: {2} a\n"],
  ["echo one | worker-pool grep -cE 'a{1}'", "1\n"],
  ["echo one | worker-pool find {} -exec true ';' -print", "one\n"],
  ["echo a | worker-pool sh -c '{ echo {}; } | cat'", "a\n"],
  ["printf 'a,\\n , \\n,b\\n' | worker-pool -k -C , ./show", "<a><>\n<><b>\n"],
  ["echo a | worker-pool --replace % echo %.x", "a.x\n"],
  ["echo a | worker-pool -j+0 -i echo {}.x", "a.x\n"],
  ["worker-pool -k --shell 'echo {2}$1' ::: a ::: 1 2", "1a\n2a\n"],
])("%s needs no warning", (line, out) => {
  expect(bash(line)).toMatchObject({ status: 0, out, err: "" });
});

test.each([
  ["-L 1 echo", "use -n N"],
  ["-u echo", "use --line-buffer"],
  ["--results out echo", "use --shell"],
  ["--halt now,success=1 echo", "now,fail=1"],
  ["--colsep '|' echo", "write | as"],
  ["--colsep '[[:space:]]+' echo", "POSIX class"],
  ["--gather 1s echo", "needs -n"],
  ["--memfree 99999G echo", "this machine has"],
  ["-a pairs -C , echo {3}", "no value for {3}"],
  ["-a one --joblog one echo", "also the list of items"],
  ["--joblog one echo <one", "also the list of items"],
])("%s is refused", (line, advice) => {
  expect(bash(`worker-pool ${line}`)).toMatchObject({
    status: 2,
    out: "",
    err: expect.stringContaining(advice),
  });
});

test.each([
  ["false {} &>log || echo failed", "failed\n"],
  ["[[ {} == 2* ]] && echo yes", "yes\n"],
  ["cat <(echo {}) - <<<b", "21\nb\n"],
  ["echo {}{1..2} x{a,b}", "211 212 xa xb\n"],
  ["echo {a,b} {c,d}.{}", "a b c.21 d.21\n"],
  ["jq() { echo $2; }; jq -c {id,name}", "{id,name}\n"],
  ["echo $(({} ** 2))", "441\n"],
  ["echo $((10#0$1))", "21\n"],
  ["echo $[1+2]", "3\n"],
  ['test -n "$HOSTNAME" && echo named', "named\n"],
  ["trap 'echo trapped' ERR; false; true", "trapped\n"],
  ["printf '%q\\n' 'a b'", "a\\ b\n"],
  ["echo a:b | { IFS=: read -r -a x; echo $x; }", "a\n"],
  ["x={}; echo ${x/1/2} ${x:1}", "22 1\n"],
  ["(( {} > 20 )) && f {}", "<21>\n"],
  ["echo '[[ &>' \\&\\> \"<(\" ${BASH_VERSION:+bash} # <<<", "[[ &> &> <(\n"],
])("the script %s runs in the shell that understands it", (script, out) => {
  const { run } = scratch({ script });
  const line = 'f() { echo "<$1>"; }; export -f f; echo 21 | worker-pool --shell "$(cat script)"';
  const inSh = run("sh", ["-c", "echo ${BASH_VERSION:+bash}"]).out.trim();
  expect(run("bash", ["-c", line])).toMatchObject({
    out: script.includes("BASH_VERSION") && inSh ? out.replace("\n", " bash\n") : out,
    err: "",
  });
});

test.each(["[[ {} -gt 1 ]]", '[[ 1 -lt "{}" ]]', "(( {} ))", "let x={}", "x=(); x[{}]=1"])(
  "bash does no arithmetic on text in %s",
  (script) => {
    const { run, exists } = scratch();
    const { status } = run("worker-pool", ["--shell", script], { input: "a[$(touch ran)]\n" });
    expect([status, exists("ran")]).toEqual([2, false]);
  },
);

test("--halt now ends the running jobs, and prints what they have said", () => {
  const { run, read } = scratch();
  const script =
    "echo $1; [ $1 = slow ] && touch began && sleep 99; until [ -e began ]; do sleep 0.02; done; false";
  expect(
    run("worker-pool", ["-kP2", "--halt", "now,fail=1", "--joblog", "log", "--shell", script], {
      input: lines("slow", "bad", "never"),
    }),
  ).toMatchObject({ status: 123, out: "slow\nbad\n" });
  expect(jsonLines(read("log")).map(({ status }) => status)).toEqual(["interrupted", "failed"]);
});

test("--delay spaces the starts", () => {
  const { out } = bash(
    "worker-pool -k -P3 --delay 0.3 --load 999 --memfree 1k -n0 date +%s.%N ::: a b c",
  );
  const [first, , last] = out.split("\n").map(Number);
  expect(last - first).toBeGreaterThan(0.3);
});

test("--load starts nothing while the machine is busy", async () => {
  const { start } = scratch();
  start("sh", ["-c", "while :; do :; done"]);
  const running = start("worker-pool", ["--load", "0.001", "echo"]);
  running.child.stdin.end("a\n");
  await expect.poll(() => running.err).toContain("waiting for the load");
  running.child.kill();
  expect([await running.ended, running.out]).toEqual(["SIGTERM", ""]);
});

test("--gather starts a part batch after a silence", async () => {
  const running = scratch().start("worker-pool", ["-k", "-n3", "--gather", "50ms", "echo"]);
  running.child.stdin.write(lines(1, 2, 3, 4));
  await expect.poll(() => running.out).toBe("1 2 3\n4\n");
  running.child.stdin.end(lines(5, 6));
  expect([await running.ended, running.out]).toEqual([0, "1 2 3\n4\n5 6\n"]);
});

test("a name that the header lacks gets a warning, with those that it has", () => {
  const args = ["--colsep", ",", "--header", ":", "echo", "{new}"];
  const { err } = scratch().run("worker-pool", args, { input: "Report for May\nold,new\n" });
  expect(err).toContain('{new} is no column, and stays text; the header has ["Report for May"]');
});
