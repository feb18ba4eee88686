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
  ["--exclude in/sub in", "a.csv b.txt"],
  ['--include "$PWD/in/sub/*.csv" in', "sub/g.csv"],
  ["--include '{*.txt,a*.csv}' --exclude '**/in/**' in", "a.csv b.txt"],
  ["--include '*/*.csv' in", "sub/g.csv"],
  ["--include .c --include '*.{part,txt}' in", ".c b.txt d.part"],
  ["--include '*' --include '*.*' --include 'd*' --depth 0 in", "a.csv b.txt"],
  ["--include '.git/*' --include '*~' in", ".git/i e~"],
  ["--ignore-case --include '*.CSV' --include '*.tmp' --exclude SUB in", "F.TMP a.csv"],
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

test.each([
  ["--include /usr/share/x", "leads out of in"],
  ["--exclude '../out/*'", "leads out of in"],
  ["--include '.*\\.csv$'", "regular expression"],
  ["--include '*.csv,*.txt'", "looks like a list"],
  ["--exclude '*.csv *.txt'", "looks like a list"],
  ["--include .csv", "write '*.csv'"],
  ["--exclude '**/in/sub/**'", "as in '/sub/**'"],
  ["--include sub", "write sub/"],
  ["--include 'sub/*' --depth 0", "below --depth 0"],
])("%s gets a warning", (args, warning) => {
  expect(once(`${args} in`)).toMatchObject({ status: 0, err: expect.stringContaining(warning) });
});

test("the temporary names of common programs are left out, in any letter case", () => {
  const names =
    "a.Partial a.opdownload '~$a.xlsx' '#a#' a.!QB a.aria2 '~syncthing~a' a___jb_old___ a.swx a.duckload";
  const kept = ["#1 a", "a.parts", "a.partial.csv", "download", "~a"];
  const { out } = once("in", `mkdir in; cd in; touch ${names} '${kept.join("' '")}'`);
  expect(out.trim().split("\n").sort()).toEqual(kept.map((name) => `in/${name}`).sort());
});

test.each([".", "app", "app/build"])("--gitignore in %s leaves out what git does", (dir) => {
  const { shell } = scratch({
    ".gitignore": "*.log\r\n/top\r\nbuild/\r\n",
    inner: "\ufeff!keep.log\n/own\ndocs/**/*.pdf\n",
  });
  shell(`git init -q; echo secret >.git/info/exclude; mkdir -p app/build app/docs/x; mv inner app/.gitignore
    for d in . app app/build app/docs/x; do (cd $d; touch a a.log A.LOG keep.log top own secret a.pdf); done`);
  const ours = shell(
    `cd ${dir}; watch-dir --once --settle 0 --all --gitignore . | cut -c3- | sort`,
  ).out;
  // A DIR is watched even if it is ignored.
  shell(dir.endsWith("build") ? "sed -i /build/d .gitignore" : "true");
  expect(ours).toBe(shell(`cd ${dir}; git ls-files -o --exclude-standard | sort`).out);
  expect(ours).toContain("a.pdf");
});
