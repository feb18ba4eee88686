import { userInfo } from "node:os";
import { expect, test } from "vitest";
import { lines } from "../../../test/support/tools.ts";
import { STATE, WAIT_FOR_GO, withJobs } from "./support.ts";

const AS_SERVICE = { INVOCATION_ID: "0123456789abcdef" };

test("a job has HOME, USER and LOGNAME, also where run-job has none", () => {
  const { username, homedir } = userInfo();
  const { job } = withJobs({ j: { run: "echo $HOME $USER $LOGNAME" } });
  expect(job("--state-dir s j", { HOME: undefined }).out).toBe(
    `${homedir} ${username} ${username}\n`,
  );
});

test("a job runs as its user, which takes root", () => {
  const run = 'id -un; echo $USER $HOME "[$PIPEWRIGHT_CONFIG]" >/dev/stdout';
  const { job } = withJobs({
    j: { user: "nobody", cwd: "/", run },
    k: { user: "no-such-user", run },
  });
  expect(job("j")).toMatchObject(
    process.getuid() === 0
      ? { status: 0, out: expect.stringMatching(/^nobody\nnobody \/\S* \[\]\n$/) }
      : { status: 2, err: expect.stringContaining("only root") },
  );
  expect(job("k")).toMatchObject({ status: 2, err: expect.stringContaining("there is no user") });
});

test.each([
  ["a service", AS_SERVICE, 0],
  ["a shell's child", {}, "SIGTERM"],
])("a job that finishes well during a stop of %s is no failure", async (_, env, ending) => {
  const { startJob, exists, write } = withJobs({ j: { run: WAIT_FOR_GO } });
  const running = startJob("j", env);
  await expect.poll(() => exists("pid")).toBe(true);
  running.child.kill("SIGTERM");
  await expect.poll(() => running.err).toContain("to finish");
  write("go", "");
  expect(await running.ended).toBe(ending);
});

test("a run that a shutdown cuts short is told once, after the boot", async () => {
  const box = withJobs(
    { j: { run: WAIT_FOR_GO } },
    { systemctl: lines("#!/bin/sh", "echo stopping") },
  );
  const path = box.shell('chmod +x systemctl; printf %s "$PWD:$PATH"').out;
  const running = box.startJob("--grace 4s j", { ...AS_SERVICE, PATH: path });
  await expect.poll(() => box.exists("pid")).toBe(true);
  running.child.kill("SIGTERM");
  await running.ended;
  expect(box.job("--after-boot j")).toMatchObject({ status: 0, err: "" });

  const history = JSON.parse(box.read(`${STATE}/j.json`));
  history.running.time = "2001-01-01T00:00:00.000Z";
  box.write(`${STATE}/j.json`, JSON.stringify(history));
  expect(box.job("--after-boot j")).toMatchObject({
    status: 1,
    err: expect.stringContaining("j was cut short by a reboot"),
  });
  expect([box.job("--after-boot j").status, box.history()]).toMatchObject([
    0,
    [{ status: "failed" }],
  ]);
});
