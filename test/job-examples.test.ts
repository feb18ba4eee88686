import { expect, test } from "vitest";
import { copyExample } from "./support/examples.ts";
import { jsonLines, lacks, lines, scratch } from "./support/tools.ts";

async function example(name) {
  const box = scratch();
  const url = await copyExample(box, name);
  const run = (env, job = name) =>
    box.run("run-job", ["--config", "jobs.yaml", job], {
      env: { SERVER: url, CHECK_HEALTH_RETRY_DELAY: "10ms", ...env },
    });
  const alerts = () => (box.exists("site/alerts") ? jsonLines(box.read("site/alerts")) : []);
  return { box, run, alerts };
}

test.skipIf(lacks("curl"))("report sums up every log, and alerts when one is missing", async () => {
  const { box, run, alerts } = await example("report");
  expect(run().status).toBe(0);
  expect(box.shell("cat site/reports/*.html").out).toContain("2 errors in 6 records");
  expect(alerts()).toEqual([]);

  box.shell("rm site/logs/web-2.log site/reports/*");
  expect(run().status).toBe(1);
  expect(box.shell("ls site/reports").out).toBe("");
  expect(alerts()).toMatchObject([
    { subject: expect.stringContaining("download"), text: expect.stringContaining("web-2.log") },
  ]);
});

test("deploy reaches every host, and a release that is not healthy is rolled back", async () => {
  const { box, run, alerts } = await example("deploy");
  const deploy = () => run({ REMOTE: box.path("local-host") }).status;
  const live = () => box.shell("cat site/hosts/*/current/health").out;
  expect(deploy()).toBe(0);
  expect(live()).toBe(lines("ok", "ok", "ok"));

  box.write("app/health", "starting\n");
  expect(deploy()).toBe(1);
  expect(live()).toBe(lines("ok", "ok", "ok"));

  box.write("app/health", "");
  expect(deploy()).toBe(1);
  expect(box.shell("ls site/hosts/web-1/releases | wc -l").out).toBe("2\n");
  expect(alerts()).toMatchObject([
    { subject: expect.stringContaining("verify") },
    { subject: expect.stringContaining("test") },
  ]);
});

test("backup keeps the newest, and removes none when it fails", async () => {
  const { box, run, alerts } = await example("backup");
  const kept = () => box.shell("ls backups/backup-*").out.trimEnd().split("\n");
  box.shell("mkdir backups; touch backups/backup-20200101.tar.gz backups/backup-20200102.tar.gz");
  expect(run({ KEEP: "1", FROM: "gone" }).status).toBe(1);
  expect(kept()).toHaveLength(2);
  expect(alerts()).toMatchObject([{ text: expect.stringContaining("gone") }]);

  expect(run({ KEEP: "2" }).status).toBe(0);
  expect(kept()).toEqual(["backups/backup-20200102.tar.gz", expect.stringMatching(/T\d{6}/)]);
  expect(box.shell(`tar -xzOf ${kept()[1]} ./orders.csv`).out).toBe(box.read("data/orders.csv"));
});

test("restore replaces nothing with a damaged archive, and status tells what there is", async () => {
  const { box, run } = await example("backup");
  const orders = box.read("data/orders.csv");
  expect(run({}, "status")).toMatchObject({
    status: 1,
    err: expect.stringContaining("no archive"),
  });
  run();
  box.shell(
    "touch -d '-26 hours' backups/*; head -c -6 backups/* >cut.tar.gz; echo new >data/orders.csv",
  );
  expect(run({}, "status").out).toMatch(/^backups\/backup-\S+ {2}26h 0m old {2}\d+B\n$/);
  expect([run({ ARCHIVE: "cut.tar.gz" }, "restore").status, box.read("data/orders.csv")]).toEqual([
    1,
    "new\n",
  ]);
  expect([run({}, "restore").status, box.read("data/orders.csv")]).toEqual([0, orders]);
  expect(box.shell("cat data.*/orders.csv").out).toBe("new\n");
});
