import { mkdirSync, renameSync, rmSync, symlinkSync, utimesSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { jsonLines, lacks, scratch } from "../../../test/support/tools.ts";
import { watching } from "./support.ts";

test("files are added, changed and unlinked, and what was there is not reported", async () => {
  const { shell, sees, running } = await watching(
    "--events add,change,unlink",
    "touch in/old in/gone",
  );
  shell("echo 1 >in/a");
  await sees("add in/a");
  expect(jsonLines(running.out)[0]).toEqual({
    event: "add",
    path: "in/a",
    size: 2,
    mtime: expect.stringMatching(/Z$/),
    time: expect.stringMatching(/Z$/),
  });
  shell("chmod 600 in/old; echo 2 >>in/a; rm in/gone");
  await sees("add in/a", "change in/a", "unlink in/gone");
});

test("a file that is being written is reported once, when it is whole", async () => {
  const { append, running } = await watching("--settle 3s", "echo 1 >in/a");
  for (let part = 0; part < 20; part++) {
    append("in/a", "1\n");
    await new Promise(setImmediate);
  }
  await expect.poll(() => jsonLines(running.out)).toMatchObject([{ event: "add", size: 42 }]);
});

test("a name that is used again is a new file, even with the same size and time", async () => {
  const { shell, sees } = await watching("--events add,change,unlink", "echo 1 >source");
  shell("cp -p source in/a");
  await sees("add in/a");
  shell("rm in/a; cp -p source in/a");
  await sees("add in/a", "unlink in/a", "add in/a");
});

test.each(["", "--poll 20ms"])(
  "trees that are made, moved in, renamed or made again lose nothing: %j",
  async (args) => {
    const { shell, sees } = await watching(args);
    const seen = [];
    const step = (script, ...paths) => {
      shell(script);
      seen.push(...paths.map((path) => `add in/${path}`));
      return sees(...seen);
    };
    await step("mkdir -p in/a/b tree/c; touch in/a/b/1 tree/c/2; mv tree in/", "a/b/1", "tree/c/2");
    await step("mv in/tree in/moved; touch in/moved/c/3", "moved/c/2", "moved/c/3");
    await step("touch in/moved/c/4", "moved/c/4");
    await step("rm -r in/a; mkdir -p in/a/b; touch in/a/b/5", "a/b/5");
    await step("touch in/a/b/6", "a/b/6");
    await step("rm -r in; mkdir in; touch in/7", "7");
    await step("mv in away; mkdir in; touch in/8 away/no", "8");
    await step("touch in/9", "9");
  },
);

test("after a stall that overflows the kernel's queue, every file comes once through a slow reader", async () => {
  const { path, running } = await watching("", "", { readsOutput: false });
  running.child.kill("SIGSTOP");
  for (let index = 0; index < 12_000; index++) writeFileSync(path(`in/${index}`), "x");
  running.child.kill("SIGCONT");
  writeFileSync(path("in/last"), "x");
  await expect.poll(() => running.child.stdout.readableLength).toBeGreaterThan(0);
  running.child.stdout.on("data", (chunk) => {
    running.out += chunk;
  });
  await expect.poll(() => running.out.split("\n").length - 1).toBe(12_001);
  expect(new Set(jsonLines(running.out).map((event) => event.path)).size).toBe(12_001);
});

test("names that are not UTF-8 are seen, in folders of such names too", async () => {
  const { shell, sees } = await watching();
  shell("d=in/$(printf 'd\\351'); mkdir $d; touch $d/a in/$(printf 'caf\\351')");
  await sees("add in/d\udce9/a", "add in/caf\udce9");
  shell("touch in/$(printf 'd\\351')/b");
  await sees("add in/d\udce9/a", "add in/caf\udce9", "add in/d\udce9/b");
});

test("a single file is followed through saves by rename", async () => {
  const { path, write, sees } = await watching(
    "--events add,change,unlink --settle 1s --existing",
    "touch in/.rc",
    { dir: "in/.rc" },
  );
  await sees("add in/.rc");
  write("in/other", "new");
  renameSync(path("in/other"), path("in/.rc"));
  await sees("add in/.rc", "change in/.rc");
  renameSync(path("in/.rc"), path("in/backup"));
  write("in/.rc", "newer");
  await sees("add in/.rc", "change in/.rc", "change in/.rc");
  rmSync(path("in/.rc"));
  await sees("add in/.rc", "change in/.rc", "change in/.rc", "unlink in/.rc");
});

test("a DIR that is a link is watched, also after it points elsewhere", async () => {
  const { path, write, sees } = await watching("", "ln -s in link", { dir: "link" });
  write("in/a", "");
  await sees("add link/a");
  mkdirSync(path("next"));
  symlinkSync("next", path("new"));
  renameSync(path("new"), path("link"));
  write("next/b", "");
  await sees("add link/a", "add link/b");
});

test("a rescan finds what no event told of", async () => {
  const { path, sees } = await watching(
    "--rescan 50ms --existing",
    "touch outside; ln outside in/a",
  );
  await sees("add in/a");
  utimesSync(path("outside"), 1, 1);
  await sees("add in/a", "change in/a");
});

test.skipIf(lacks("unshare"))(
  "at the limit on watches it names the setting, and still reports",
  async ({ skip }) => {
    const { start, shell } = scratch();
    // A namespace has limits of its own, so the machine's are left alone.
    const limit = "echo 1 >/proc/sys/user/max_inotify_watches";
    if (shell(`mkdir -p in/a in/b; unshare -Ur sh -c '${limit}'`).status !== 0)
      skip("user namespaces are not allowed here");
    const running = start("unshare", [
      "-Ur",
      "sh",
      "-c",
      `${limit}; exec watch-dir --settle 50ms in`,
    ]);
    await expect.poll(() => running.err).toMatch(/raise fs.inotify.max_user_watches.*ready/s);
    shell("touch in/b/1");
    await expect.poll(() => running.out).toBe("in/b/1\n");
  },
);

test("--listen counts events, and is degraded while DIR is gone", async () => {
  const { shell, sees, running } = await watching("--listen 0");
  const url = /http\S+/.exec(running.err)[0];
  shell("touch in/a");
  await sees("add in/a");
  expect(await (await fetch(`${url}/metrics`)).text()).toContain(
    'watch_dir_events_total{event="add"} 1\n',
  );
  shell("rm -r in");
  await expect.poll(async () => (await fetch(`${url}/health`)).status).toBe(503);
});

test("quick saves by rename are one change", async () => {
  const { path, write, sees } = await watching(
    "--events add,change,unlink --existing --settle 1s",
    "touch in/a",
  );
  await sees("add in/a");
  for (const content of ["1", "22"]) {
    write("in/a.tmp", content);
    renameSync(path("in/a.tmp"), path("in/a"));
  }
  await sees("add in/a", "change in/a");
});

test.each([
  ["mkdir 'in/a\\b'", "in", "in/a\\b/f", "add in/a\\b/f"],
  ["mkdir in/s in/t; ln -s in/s l", "l/../t", "in/t/f", "add l/../t/f"],
  ["touch in/f; ln -s in/f l", "--existing l", "in/f", "change l"],
  ["touch f; ln -s ../f in/l", "--existing -L in", "f", "change in/l"],
])("after %j, a write is seen without a rescan", async (prepare, dir, file, event) => {
  const { write, events } = await watching("", prepare, { dir });
  await expect.poll(() => events().length).toBe(event.startsWith("change") ? 1 : 0);
  write(file, "x");
  await expect.poll(events).toContain(event);
});

test("a stop still reports a file that was settling", async () => {
  const { running, events } = await watching("--existing --settle 2s", "touch in/a");
  running.child.kill();
  expect([await running.ended, events()]).toEqual(["SIGTERM", ["add in/a"]]);
});

test.each(["a~", ".a.old"])(
  "a save that first renames the file to %s is one change",
  async (aside) => {
    const { path, write, shell, sees } = await watching(
      "--events add,change,unlink --existing --settle 1s",
      "touch in/a",
    );
    await sees("add in/a");
    renameSync(path("in/a"), path(`in/${aside}`));
    shell("true");
    write("in/a", "new");
    await sees("add in/a", "change in/a");
    renameSync(path("in/a"), path(`in/${aside}`));
    await sees("add in/a", "change in/a", "unlink in/a");
  },
);

test.each(["a.zip.part", "a.Qx7k.zip.part", "a.zip.CRDOWNLOAD"])(
  "the placeholder of %s waits for it",
  async (part) => {
    const { shell, sees, running } = await watching();
    shell(`cd in; echo 12 >${part}; touch a.zip b.zip.part b.zip z`);
    await sees("add in/z");
    shell(`cd in; mv ${part} a.zip; rm b.zip.part`);
    await sees("add in/z", "add in/a.zip", "add in/b.zip");
    expect(jsonLines(running.out)).toContainEqual(
      expect.objectContaining({ path: "in/a.zip", size: 3 }),
    );
  },
);

test("a change to .gitignore takes effect", async () => {
  const { write, sees } = await watching(
    "--gitignore --events add,change,unlink",
    "mkdir in/s; echo a >in/.gitignore; touch in/s/a in/b",
  );
  write("in/.gitignore", "b\n");
  await sees("add in/s/a");
  write("in/b", "x");
  write("in/c", "x");
  await sees("add in/s/a", "add in/c");
});
