import { readdirSync, renameSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { scratch } from "../../../test/support/tools.ts";

const FILES_IN_A_ROUND = 15;

test("every file is processed, however both ends of the pipeline are killed", async () => {
  const { start, shell, path, write, read } = scratch();
  shell("mkdir in done");
  const startPipeline = () => {
    const watcher = start("watch-dir", ["--existing", "--settle", "20ms", "-o", "json", "in"]);
    const pool = start(
      "worker-pool",
      [
        "--json",
        "--key",
        "{path} {size} {mtime}",
        "--joblog",
        "log",
        "--resume",
        "cp",
        "{path}",
        "done/",
      ],
      { env: { TMPDIR: path(".") } },
    );
    watcher.child.stdout.pipe(pool.child.stdin);
    return [watcher, pool];
  };
  const done = () => readdirSync(path("done")).length;

  let files = 0;
  const rounds = fc.sample(fc.tuple(fc.nat(FILES_IN_A_ROUND - 1), fc.boolean()), 8);
  for (const [moment, watcherFirst] of rounds) {
    const ends = startPipeline();
    const before = done();
    for (let index = 0; index < FILES_IN_A_ROUND; index++) {
      write("in/.upload", String(files));
      renameSync(path("in/.upload"), path(`in/${files++}`));
      if (index !== moment) continue;
      await expect.poll(done, { interval: 1 }).toBeGreaterThan(before + Math.floor(moment / 2));
      for (const end of watcherFirst ? ends : ends.toReversed()) end.child.kill("SIGKILL");
    }
    await Promise.all(ends.map((end) => end.ended));
  }

  startPipeline();
  const logged = () =>
    new Set(read("log").match(/(?<="key":"in\/)\d+(?= [^\n]*"status":"ok"[^\n]*\}\n)/g)).size;
  await expect.poll(logged).toBe(files);
  expect(shell("diff -r in done")).toMatchObject({ status: 0, out: "" });
});
