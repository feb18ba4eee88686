import { randomBytes } from "node:crypto";
import { closeSync, existsSync, openSync, writeSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { jsonLines, lacks, ROOT, scratch } from "../../../test/support/tools.ts";
import { watching } from "./support.ts";

const SFTP_SERVER = ["/usr/lib/openssh/sftp-server", "/usr/libexec/openssh/sftp-server"].find(
  existsSync,
);
const sizesOf = (out, name) =>
  jsonLines(out)
    .filter(({ path }) => path === name)
    .map(({ size }) => size);

/** Files come in order, so once a later one is reported, those before it have had their turn. */
async function catchUp({ write }, running) {
  const name = `in/mark-${randomBytes(4).toString("hex")}`;
  write(name, "");
  await expect.poll(() => running.out).toContain(name);
}

describe.each(["", "--poll 20ms"])("with %j", (args) => {
  test.each([
    ["a new file", "w", "", [2]],
    ["a new file that is read too", "w+", "", [2]],
    ["a truncated file", "w+", "echo longer >in/a", [2]],
    ["a log", "a", "", [1, 2]],
    ["a database", "r+", "echo abc >in/a", [4, 4]],
  ])("%s, opened with %s, is reported at the right times", async (_, mode, prepare, sizes) => {
    const box = await watching(args, prepare);
    await catchUp(box, box.running);
    const file = openSync(box.path("in/a"), mode);
    for (const text of ["1", "2"]) {
      writeSync(file, text);
      await catchUp(box, box.running);
      await catchUp(box, box.running);
    }
    closeSync(file);
    await expect.poll(() => sizesOf(box.running.out, "in/a")).toEqual(sizes);
  });
});

test.skipIf(lacks("sftp") || lacks("rsync") || lacks("inotifywait")).each([
  ["sftp", "", `echo put up in/a | sftp -l 1600 -B 65536 -b - -D ${SFTP_SERVER}`],
  [
    "sftp over a file",
    "cp up in/a",
    `echo put up in/a | sftp -l 1600 -B 65536 -b - -D ${SFTP_SERVER}`,
  ],
  ["rsync", "", "rsync --inplace --bwlimit 300 up in/a"],
  ["rsync over a file", "cp up in/a", "rsync -I --inplace --bwlimit 300 up in/a"],
])("a slow upload by %s is reported once, whole", async (_, prepare, upload) => {
  const box = await watching("", `head -c 614400 /dev/urandom >up; ${prepare}`);
  await catchUp(box, box.running);
  expect(await box.start("sh", ["-c", upload]).ended).toBe(0);
  await expect.poll(() => sizesOf(box.running.out, "in/a")).toContain(614_400);
  await catchUp(box, box.running);
  expect(sizesOf(box.running.out, "in/a")).toEqual([614_400]);
});

test("an open file is reported after --max-wait, and named if it never holds still", async () => {
  const { path, running, sees } = await watching("--max-wait 1s");
  const [idle, busy] = ["in/idle", "in/busy"].map((name) => openSync(path(name), "w"));
  await expect
    .poll(() => writeSync(busy, "x") && running.err)
    .toMatch(
      /^(?=.*in\/idle is reported although)(?=.*in\/busy has been open and changing for 1s)/s,
    );
  for (const file of [idle, busy]) closeSync(file);
  await sees("add in/idle", "add in/busy");
});

test.each([
  ["", "in/log\n", "watch-dir: in/open is still open for writing, and is left for the next run\n"],
  ["--max-wait 0", "in/log\nin/open\n", ""],
])("a sweep with %j", (args, out, err) => {
  const script = `mkdir in; exec 3>in/open 4>>in/log 5<in/log; watch-dir --once --settle 0 ${args} in; true`;
  expect(scratch().shell(script)).toMatchObject({ status: 0, out, err });
});

describe.skipIf(process.getuid() !== 0 || lacks("inotifywait"))("as another user", () => {
  async function asNobody(PATH, variables = {}) {
    const box = scratch();
    const user = ["--reuid=65534", "--regid=65534", "--clear-groups"];
    // A Node under root's home must be copied, and one with libraries of its own cannot be.
    const node = process.execPath;
    box.shell(`setpriv ${user.join(" ")} ${node} -v && ln -s ${node} . || cp ${node} .`);
    box.shell(`mkdir in; cp -r ${ROOT}/bin ${ROOT}/dist .; chmod -R a+rX .`);
    const env = { ...variables, PATH: `${box.path(".")}:${PATH}` };
    const setpriv = box.shell("command -v setpriv").out.trim();
    const running = box.start(
      setpriv,
      [...user, "bin/watch-dir", "--settle=50ms", "-ojson", "in"],
      { env },
    );
    await expect.poll(() => running.err).toContain("ready");
    return { box, running };
  }

  const childrenOf = (box, { child }) =>
    box.shell(`cat /proc/${child.pid}/task/*/children`).out.trim().split(" ").map(Number);
  const inotifywaitOf = (box, running) =>
    childrenOf(box, running).find(
      (pid) => box.shell(`cat /proc/${pid}/comm`).out === "inotifywait\n",
    );

  test("inotifywait tells of the writer, also across a rename and a new DIR", async () => {
    const { box, running } = await asNobody("/usr/bin:/bin");
    box.shell("rmdir in; mkdir -m 755 in");
    await catchUp(box, running);
    const file = openSync(box.path("in/b.tmp"), "w");
    writeSync(file, "1");
    box.shell("cat in/b.tmp; mv in/b.tmp in/a");
    await catchUp(box, running);
    writeSync(file, "2");
    closeSync(file);
    await expect.poll(() => sizesOf(running.out, "in/a")).toEqual([2]);

    const children = childrenOf(box, running);
    expect(children).toHaveLength(2);
    running.child.kill("SIGKILL");
    await expect
      .poll(() => box.shell(`cat ${children.map((pid) => `/proc/${pid}/cmdline`).join(" ")}`).out)
      .toBe("");
  });

  test("a message tells of a file that was open before its folder became the DIR", async () => {
    const { box, running } = await asNobody("/usr/bin:/bin");
    box.shell("mkdir -m 755 next");
    const file = openSync(box.path("next/a"), "w");
    writeSync(file, "1");
    box.shell("mv -T next in");
    await expect.poll(() => running.err).toMatch(/in\/a .* came before the watch began/);
    closeSync(file);
  });

  test("a file waits for an inotifywait that has fallen behind", async () => {
    const { box, running } = await asNobody("/usr/bin:/bin");
    const pid = inotifywaitOf(box, running);
    const log = openSync(box.path("in/log"), "a");
    writeSync(log, "1");
    closeSync(log);
    await expect.poll(() => sizesOf(running.out, "in/log")).toEqual([1]);
    process.kill(pid, "SIGSTOP");
    const file = openSync(box.path("in/a"), "w");
    writeSync(file, "1");
    // A file that only grows needs no word from inotifywait.
    box.shell("printf 2 >>in/log");
    await expect.poll(() => sizesOf(running.out, "in/log")).toEqual([1, 2]);
    process.kill(pid, "SIGCONT");
    writeSync(file, "2");
    closeSync(file);
    await expect.poll(() => sizesOf(running.out, "in/a")).toEqual([2]);
  });

  test("an open file waits on when inotifywait misses events, and a message tells of the others", async () => {
    const { box, running } = await asNobody("/usr/bin:/bin");
    const file = openSync(box.path("in/a"), "w");
    writeSync(file, "1");
    await catchUp(box, running);
    const pid = inotifywaitOf(box, running);
    process.kill(pid, "SIGSTOP");
    const mostEvents = Number(box.shell("cat /proc/sys/fs/inotify/max_queued_events").out);
    for (let count = 0; count < mostEvents; count += 2) closeSync(openSync(box.path("in/a"), "r"));
    box.write("in/missed", "1");
    process.kill(pid, "SIGCONT");
    await expect.poll(() => running.err).toMatch(/in\/missed .* has missed events/);
    await catchUp(box, running);
    writeSync(file, "2");
    closeSync(file);
    await expect.poll(() => sizesOf(running.out, "in/a")).toEqual([2]);
  });

  test("it needs no temporary folder", async () => {
    const { box, running } = await asNobody("/usr/bin:/bin", { TMPDIR: "/nowhere" });
    await catchUp(box, running);
    expect(running.err).toBe("watch-dir: ready\n");
  });

  test("without inotifywait it says once that it cannot tell", async () => {
    const { box, running } = await asNobody("/nowhere");
    await catchUp(box, running);
    await catchUp(box, running);
    expect(running.err).toMatch(/^watch-dir: ready\nwatch-dir: cannot tell .*inotify-tools.*\n$/);
  });
});
