import { chmodSync, readdirSync, statSync } from "node:fs";
import { expect, test } from "vitest";
import { isRunning, scratch } from "../../../test/support/tools.ts";

const modeOf = (path) => (statSync(path).mode & 0o777).toString(8);

test("a new cursor or job log is its owner's alone, and one that exists keeps its mode", () => {
  const { shell, path, append } = scratch({ log: "ERROR a\n" });
  const runBoth = () =>
    shell("umask 022; filter-logs --cursor cursor log | worker-pool --joblog jobs true").status;
  const modes = () => ["cursor", "jobs"].map((name) => modeOf(path(name)));
  expect([runBoth(), ...modes()]).toEqual([0, "600", "600"]);
  for (const name of ["cursor", "jobs"]) chmodSync(path(name), 0o664);
  append("log", "ERROR b\n");
  expect([runBoth(), ...modes()]).toEqual([0, "664", "664"]);
});

test("a later run removes the drafts of dead processes, and no other file", () => {
  const { shell, path, write } = scratch({ log: "ERROR a\n" });
  const dead = shell("echo $$").out.trim();
  const kept = [`cursor.${process.pid}.tmp`, `other.${dead}.tmp`];
  for (const name of [...kept, `cursor.${dead}.tmp`]) write(name, "");
  expect(shell("filter-logs --cursor cursor log").status).toBe(0);
  expect(readdirSync(path(".")).sort()).toEqual(["cursor", ...kept, "log"].sort());
});

test("a later run removes the temporary folder of a pool that was killed with its clean-up", async () => {
  const { start, shell, path, read, exists } = scratch({ items: "a\n" });
  const env = { TMPDIR: path("tmp") };
  const job = "echo $$ >pid.new; mv pid.new pid; exec sleep 600";
  shell("mkdir tmp");
  const pool = start("worker-pool", ["-a", "items", "--shell", job], { env });
  await expect.poll(() => exists("pid")).toBe(true);
  const folders = readdirSync(path("tmp"));
  shell("worker-pool -a items true", { env });
  expect([folders.length, readdirSync(path("tmp"))]).toEqual([1, folders]);

  // As when systemd kills a whole unit.
  const shells = shell(`cat /proc/${pool.child.pid}/task/*/children`).out;
  pool.child.kill("SIGSTOP");
  shell(`kill -9 ${shells} ${read("pid").trim()} ${pool.child.pid}`);
  await pool.ended;
  expect([isRunning(pool.child.pid), readdirSync(path("tmp"))]).toEqual([false, folders]);
  shell("worker-pool -a items true", { env });
  expect(readdirSync(path("tmp"))).toEqual([]);
});
