import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { httpServer } from "../../../test/support/servers.ts";
import { SPOOL, sender, textsOf } from "./support.ts";

const configOf = (...settings) =>
  `send-alert:\n${settings.map((setting) => `  ${setting}\n`).join("")}`;
const fixture = (name) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));

test("an open window outlasts a kill, and no other run sends it before that", async () => {
  const [site, box] = [await httpServer(), sender()];
  const running = box.start("send-alert", ["--webhook", site.url, "--window", "1h"]);
  for (const text of ["first", "second"]) {
    running.child.stdin.write(`${text}\n`);
    await expect.poll(() => box.shell(`cat ${SPOOL}/*.json`).out).toContain(text);
  }
  await box.send("", "--webhook", site.url);
  expect(site.requests).toEqual([]);
  running.child.kill("SIGKILL");
  await running.ended;
  expect((await box.send("", "--webhook", site.url)).status).toBe(0);
  expect([textsOf(site), box.shell(`ls ${SPOOL}`).out]).toEqual([["first", "second"], ""]);
});

test.each([
  ["a misspelt key", configOf("webhok: x")],
  ["broken YAML", "send-alert: ["],
  ["a wrong value", configOf("window: soon", "webhook: http://127.0.0.1:1/")],
  ["no destination", ""],
])("with %s, the input waits for a good run of that config", async (_, config) => {
  const site = await httpServer();
  const box = sender({ c: config, other: configOf(`webhook: ${site.url}/other`) });
  expect((await box.send("password=plum", "--config", "c")).status).toBe(2);
  expect((await box.send("offered again", "--config", "c", "--allow-spooled")).status).toBe(2);
  expect((await box.send("", "--config", "other")).err).toContain("for another config file");
  box.write("c", configOf(`webhook: [${site.url}/a, ${site.url}/b]`));
  expect(await box.send("", "--config", "c")).toMatchObject({ status: 0, err: "" });
  expect(textsOf(site)).toEqual(["password=********", "password=********"]);
});

test.each(["echo a; sleep 1000", "while echo a; do sleep 0.05; done", "yes a"])(
  "a wrong config ends the stream %j",
  async (script) => {
    const box = sender();
    const running = box.start("bash", [
      "-c",
      `exec send-alert --webhok x < <(exec timeout 20 sh -c '${script}' 2>&-)`,
    ]);
    expect(await running.ended).toBe(2);
    expect(box.shell(`cat ${SPOOL}/*.json`).out).toContain('"text":"a"');
  },
);

test("an alert follows a new URL only from config to config, and only to one that lacks it", async () => {
  const [site, box] = [await httpServer([404]), sender()];
  const configure = (...paths) =>
    box.write("c", configOf(`webhook: [${paths.map((path) => site.url + path)}]`));
  configure("/wrong", "/kept");
  await box.send("from the config", "--config", "c");
  await box.send("from a flag", "--config", "c", "--webhook", `${site.url}/flag`);
  site.requests.length = 0;
  site.replies = [200];
  await box.send("", "--config", "c", "--webhook", `${site.url}/another`);
  configure("/right", "/kept");
  await box.send("", "--config", "c");
  expect(site.requests.map(({ path }) => path).sort()).toEqual(["/kept", "/right"]);
  expect(textsOf(site)).toEqual(["from the config", "from the config"]);
});

test("with --fallback, a wrong config silences no alert", async () => {
  const site = await httpServer();
  const box = sender({ c: configOf(`webhook: ${site.url}`, "header: ['X-Team: ops']") });
  const args = ["--config", "c", "--fallback", "known"];
  await box.send("", ...args);
  box.write("c", "send-alert: [");
  expect((await box.send("the config is wrong", ...args)).status).toBe(2);
  expect([textsOf(site), site.requests[0].headers["x-team"]]).toEqual([
    ["the config is wrong"],
    "ops",
  ]);
  expect(box.shell("stat -c %a known").out).toBe("600\n");
});

test("refused alerts go last, and no good one is merged into them", async () => {
  const site = await httpServer([400]);
  const box = sender();
  const to = ["--webhook", site.url, "--spool", "s"];
  await box.send("odd", ...to);
  box.shell("f=$(ls s); for n in $(seq 100 249); do cp s/$f s/1000000000000$n-${f#*-}; done");
  site.requests.length = 0;
  site.replies = [200, 400];
  expect((await box.send("urgent", ...to)).status).toBe(1);
  expect([site.accepted(), site.requests.length]).toMatchObject([
    [{ total: 1, records: [{ text: "urgent" }] }],
    3,
  ]);
  site.replies = [200];
  expect((await box.send("", ...to)).status).toBe(0);
  expect(site.accepted().reduce((sum, { total }) => sum + total, 0)).toBe(152);
});

test("a spool of format 2, a cooldown of format 1 and a fallback of format 1 open", async () => {
  const [site, box] = [await httpServer(), sender({ c: "send-alert: [" })];
  box.shell(
    `cp -R '${fixture("spool-2")}' s; sed 's|https://alerts.example.com|${site.url}|' '${fixture("fallback-1.json")}' >known`,
  );
  await box.send("", "--config", "c", "--fallback", "known", "--spool", "s");
  expect(site.accepted()).toMatchObject([
    { total: 1, text: expect.stringContaining("shop is down") },
    {
      total: 2,
      text: expect.stringMatching(/held back by the cooldown since 2026-05-01.*disk full \(x2\)/s),
    },
  ]);
});
