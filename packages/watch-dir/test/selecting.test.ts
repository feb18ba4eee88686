import { expect, test } from "vitest";
import { scratch } from "../../../test/support/tools.ts";

const TREE = `mkdir -p in/sub/deep in/.git in/up.tmp out; cd in
  touch a.csv b.txt .c d.part e~ F.TMP sub/g.csv sub/deep/h.csv .git/i up.tmp/j ../out/k
  mkfifo pipe; ln -s b.txt l; ln -s ../out o; ln -s .. sub/loop; ln -s sub alias; ln -s self self; ln -s ../in ../out/back`;

function once(args, prepare = TREE) {
  const { shell } = scratch();
  shell(prepare);
  return shell(`watch-dir --once --settle 0 ${args}`);
}

test.each([
  ["in", "a.csv b.txt sub/deep/h.csv sub/g.csv"],
  ["in/ in", "a.csv b.txt sub/deep/h.csv sub/g.csv"],
  ["--all --depth 0 in", ".c F.TMP a.csv b.txt d.part e~"],
  ["--depth 1 --include '*.csv' in", "a.csv sub/g.csv"],
  ["--include 'sub/*.csv' --include '/b.*' in", "b.txt sub/g.csv"],
  ["--include deep/ in", "sub/deep/h.csv"],
  ["--exclude deep --exclude '*.{txt,md}' in", "a.csv sub/g.csv"],
  ["--exclude sub/ --exclude a.csv/ in", "a.csv b.txt"],
  ["-L in", "a.csv b.txt l o/k sub/deep/h.csv sub/g.csv"],
  ["in/l", "l"],
  ["in in/sub in/sub/g.csv", "a.csv b.txt sub/deep/h.csv sub/g.csv"],
])("%s reports %s", (args, names) => {
  const { out, ...rest } = once(args);
  expect([out.trim().split("\n").sort(), rest]).toMatchObject([
    names.split(" ").map((name) => `in/${name}`),
    { status: 0, err: "" },
  ]);
});

test("a name with a line break needs -0 or JSON, and the rest goes on", () => {
  const prepare = "mkdir in; touch 'in/a\nb' in/c \"in/$(printf 'd\\351')\"";
  expect(once("-0 in", prepare).bytes.toString("latin1")).toBe("in/a\nb\0in/c\0in/d\xe9\0");
  expect(once("--exclude 'd*' in", prepare)).toMatchObject({
    status: 2,
    out: "in/c\n",
    err: expect.stringContaining("use -0"),
  });
  expect(once("-o json in | worker-pool --json rm {path} && ls in", prepare)).toMatchObject({
    status: 0,
    out: "",
  });
});

test("its own output is not reported", () => {
  expect(once("in >in/list; cat in/list", "mkdir in; touch in/a").out).toBe("in/a\n");
});

test.each([
  ["missing", 2, "", "watch-dir: missing: no such file or folder\n"],
  ["", 2, "", expect.stringContaining("name a folder")],
  ["-q --timeout 50ms in", 1, "", ""],
  ["--existing --settle 0 -m 1 in", 0, "in/a\n", expect.any(String)],
  ["--existing --settle 0 --timeout 50ms in", 0, "in/a\nin/b\n", "watch-dir: ready\n"],
])("watch-dir %s exits with %i", (args, status, out, err) => {
  expect(scratch().shell(`mkdir in; touch in/a in/b; watch-dir ${args}`)).toMatchObject({
    status,
    out,
    err,
  });
});
