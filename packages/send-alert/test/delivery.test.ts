import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { freePort, httpServer, servedBy } from "../../../test/support/servers.ts";
import { lines, scratch } from "../../../test/support/tools.ts";
import { SPOOL, sender, textsOf } from "./support.ts";

const tooMany = (seconds) => (response) =>
  response.writeHead(429, { "retry-after": seconds }).end();

test("Slack and a webhook each get one message, and empty input sends nothing", async () => {
  const [slack, hook, box] = [await httpServer(), await httpServer(), sender()];
  const args = ["--webhook", hook.url, "-H", "Authorization: Bearer t", "-s", "a <b>\nc"];
  for (const input of ["", "ERROR <!channel> a&b\n".repeat(2)])
    expect(
      await box.finish("send-alert", args, { input, env: { SLACK_WEBHOOK: slack.url } }),
    ).toEqual({ status: 0, out: "", err: "" });
  expect(slack.accepted()).toEqual([
    {
      text: expect.stringMatching(
        /^\*a &lt;b&gt; c\* \(2 records on .*\)\n```\nERROR &lt;!channel&gt; a&amp;b \(x2\)\n```$/,
      ),
    },
  ]);
  expect(hook.accepted()).toMatchObject([
    {
      subject: "a <b> c",
      total: 2,
      left_out: 0,
      records: [{ text: "ERROR <!channel> a&b", count: 2 }],
    },
  ]);
  expect([slack, hook].map(({ requests }) => requests[0].headers.authorization)).toEqual([
    undefined,
    "Bearer t",
  ]);
});

test.each([
  [[], /no destination/],
  [["--slack", "hooks/hunter2"], /--slack: the value is not a URL/],
  [["https://hooks.example/hunter2"], /needs --slack or --webhook/],
  [["--mail-to", "a@b"], /needs a server/],
  [["--smtp", "smtp://me:hunter2@host"], /needs --mail-to/],
  [["--smtp", "me:hunter2@host"], /write the server as/],
  [["--mail-to", "a@b\r\nBcc: c@d"], /not a mail address/],
  [["--mail-from", "x\nBcc: c@d <a@b>"], /not a mail address/],
])("%j is refused", async (args, problem) => {
  const { status, err } = await sender().send("", ...args);
  expect([status, err, err.includes("hunter2")]).toEqual([
    2,
    expect.stringMatching(problem),
    false,
  ]);
});

test.each([
  ["5xx", 500, 4],
  ["a broken connection", (response) => response.destroy(), 4],
  ["429", 429, 4],
  ["a long Retry-After", tooMany("3600"), 1],
  ["a wrong path", (response, { url }) => response.writeHead(404).end(`Cannot POST ${url}`), 1],
  ["a redirect", (response) => response.writeHead(302, { location: "/" }).end(), 1],
])(
  "after %s the alert waits without its secret, and goes first next time",
  async (_, reply, tries) => {
    const [site, box] = [await httpServer([reply]), sender()];
    const to = ["--webhook", `${site.url}/hunter2`];
    const { status, err } = await box.send(`first ${to[1]}`, ...to);
    expect([status, site.requests.length, err.includes("hunter2")]).toEqual([1, tries, false]);
    expect(box.shell(`grep -r hunter2 .; stat -c %a ${SPOOL} ${SPOOL}/*`).out).toBe("700\n600\n");

    site.replies = [200];
    expect([(await box.send("second", ...to)).status, (await box.send("", ...to)).status]).toEqual([
      0, 0,
    ]);
    expect(textsOf(site)).toEqual(["first ********", "second"]);
  },
);

test("a server that hangs is given up on, and a yes with an endless body is a yes", async () => {
  const site = await httpServer(["hang", (response) => response.write("o")]);
  const box = sender();
  expect(
    (await box.send("a", "--webhook", site.url, "--timeout", "1s", "--retries", "0")).err,
  ).toContain("timed out after 1s");
  expect([(await box.send("", "--webhook", site.url)).status, site.requests.length]).toEqual([
    0, 2,
  ]);
});

test("Slack is never sent to sooner than it allows", async () => {
  const [site, box] = [await httpServer([404]), sender()];
  await box.send("a", "--slack", site.url);
  site.replies = [200, tooMany("2"), 200];
  expect((await box.send("b", "--slack", site.url)).status).toBe(0);
  const [, first, second, third] = site.requests.map(({ at }) => at);
  expect(second - first).toBeGreaterThan(500);
  expect(third - second).toBeGreaterThan(1950);
});

test("only the destination that failed is sent to again", async () => {
  const [slack, hook, box] = [await httpServer(), await httpServer([403, 200]), sender()];
  const to = ["--slack", slack.url, "--webhook", hook.url];
  expect([(await box.send("a", ...to)).status, (await box.send("", ...to)).status]).toEqual([1, 0]);
  expect([slack.accepted().length, hook.accepted().length]).toEqual([1, 1]);
});

test("an alert for one address goes to another only from a spool that is named", async () => {
  const [site, box] = [await httpServer(), sender()];
  await box.send("a", "--webhook", `http://127.0.0.1:${await freePort()}/`);
  expect(await box.send("b", "--webhook", site.url)).toMatchObject({
    status: 0,
    err: expect.stringContaining("also has 1 alert for another webhook"),
  });
  await box.send("", "--webhook", site.url, "--spool", SPOOL);
  expect(textsOf(site)).toEqual(["b", "a"]);
});

test("kill -9 in mid-delivery loses nothing", async () => {
  const [site, box] = [await httpServer(["hang", 200]), sender()];
  const running = box.start("send-alert", ["--webhook", site.url, "--timeout", "1h"]);
  running.child.stdin.end("a\n");
  await expect.poll(() => site.requests.length).toBe(1);
  running.child.kill("SIGKILL");
  await box.send("", "--webhook", site.url);
  expect(site.accepted()).toMatchObject([{ id: JSON.parse(site.requests[0].body).id }]);
});

test("runs that share a spool send each alert once", async () => {
  const [site, box] = [await httpServer([404]), sender()];
  await box.send("old", "--webhook", site.url);
  site.replies = [200];
  const results = await Promise.all(
    [..."abcdef"].map((text) => box.send(text, "--webhook", site.url)),
  );
  expect(results.map(({ status, err }) => status + err).join("")).toBe("000000");
  expect(textsOf(site).sort()).toEqual([..."abcdef", "old"]);
});

test("a full spool merges its oldest alerts, and loses no count", async () => {
  const [site, box] = [await httpServer([404]), sender()];
  await box.send("a", "--webhook", site.url, "--spool", "s");
  box.shell("f=$(ls s); for n in $(seq 100 249); do cp s/$f s/1000000000000$n-${f#*-}; done");
  expect((await box.send("b", "--webhook", site.url, "--spool", "s")).err).toContain(
    "the oldest are merged",
  );
  expect(box.shell("ls s | wc -l").out).toBe("100\n");
  site.replies = [200];
  await box.send("", "--webhook", site.url, "--spool", "s");
  expect([
    site.accepted().reduce((sum, { total }) => sum + total, 0),
    textsOf(site).at(-1),
  ]).toEqual([152, "b"]);
});

test("a spool of format 1 is sent, and what cannot be read is kept", async () => {
  const [site, box] = [await httpServer(), sender()];
  box.run("cp", ["-R", fileURLToPath(new URL("fixtures/spool-1", import.meta.url)), "s"]);
  box.write("s/1000000000000001-00000000.slack-00000000.json", "{");
  box.write("s/1000000000000002-00000000.slack-00000000.json", '{"version":3}');
  expect((await box.send("", "--slack", site.url, "--spool", "s")).err).toMatch(
    /is damaged.*\n.*from a newer pipewright/,
  );
  expect(`${site.accepted()[0].text}\n`).toBe(
    lines(
      "*Errors in app.log* (12 records on web-1, held up since 2026-05-01 09:14:18)",
      "```",
      "09:14:08 ERROR disk full (x3, last at 09:14:17)",
      "\tat shop.Store.write",
      "ERROR order 17 failed",
      "  ... and 8 more like this",
      "```",
      "Left out: 8 of the 12 records.",
    ),
  );
  expect(box.shell("ls s | wc -l").out).toBe("2\n");
});

test("without a spool an alert is still sent, and one that is not is status 2", async () => {
  const [site, box] = [await httpServer([200, 404]), sender()];
  const args = ["--webhook", site.url, "--spool", "/dev/null/spool"];
  expect((await box.send("a", ...args)).status).toBe(0);
  expect(await box.send("b", ...args)).toMatchObject({
    status: 2,
    err: expect.stringContaining("lost 1 alert"),
  });
});

test("a live stream is sent window by window, and catches up after an outage by itself", async () => {
  const site = await httpServer([200, 404]);
  const running = scratch().start("send-alert", [
    "--webhook",
    site.url,
    "--window",
    "50ms",
    "--listen",
    "0",
  ]);
  const health = async () => (await servedBy(running, "/health")).status;
  running.child.stdin.write("a\n");
  await expect.poll(() => textsOf(site)).toEqual(["a"]);
  running.child.stdin.write("b\n");
  await expect.poll(health).toBe(503);
  expect((await servedBy(running, "/metrics")).text).toContain(
    'send_alert_spooled_alerts{destination="webhook"} 1',
  );
  site.replies = [200];
  await expect.poll(health).toBe(200);
  running.child.stdin.end();
  expect([await running.ended, textsOf(site)]).toEqual([0, ["a", "b"]]);
});

test("an endless flood is still sent by window", async () => {
  const site = await httpServer();
  const running = scratch().start("bash", [
    "-c",
    `exec send-alert --webhook ${site.url} --window 100ms < <(yes ERROR a)`,
  ]);
  await expect.poll(() => site.accepted().length).toBeGreaterThan(1);
  running.child.kill("SIGTERM");
  expect(await running.ended).toBe("SIGTERM");
});

test("a stop sends what was gathered", async () => {
  const site = await httpServer();
  const running = scratch().start("send-alert", [
    "--webhook",
    site.url,
    "--window",
    "1h",
    "--listen",
    "0",
  ]);
  running.child.stdin.write("a\nhalf a line");
  await servedBy(running, "/health");
  running.child.kill("SIGTERM");
  expect([await running.ended, textsOf(site)]).toEqual(["SIGTERM", ["a", "half a line"]]);
});

test("a token of the destination is masked where it stands alone, too", async () => {
  const [site, box] = [await httpServer([404, 200]), sender()];
  const inPath = "0123456789abcdefghijKLMN";
  const url = `${site.url}/services/${inPath}?channel=errors&token=in-the-query`;
  const to = ["--webhook", url, "-H", "Authorization: Bearer in-a-header"];
  await box.send(`errors in services: ${inPath} in-the-query in-a-header`, ...to);
  await box.send("", ...to);
  expect(textsOf(site)).toEqual(["errors in services: ******** ******** ********"]);
});

test.each([
  [403, "at once"],
  [500, "after a minute"],
])("an alert whose text draws %i is set back %s, and holds up no other", async (code) => {
  const taken = [];
  const site = await httpServer([
    (response) => {
      const [{ text }] = JSON.parse(site.requests.at(-1).body).records;
      if (!text.includes("UNION")) taken.push(text);
      response.writeHead(text.includes("UNION") ? code : 200).end();
    },
  ]);
  const box = sender();
  const send = (text) => box.send(text, "--webhook", site.url, "--spool", "s");
  for (const text of ["UNION a", "UNION b"]) await send(text);
  if (code === 500) box.shell(`sed -i 's/"time":"..../"time":"2020/' s/*.json`);
  for (const text of ["first", "second"]) expect((await send(text)).status).toBe(1);
  expect([taken, box.shell("ls s | grep -c refused").out]).toEqual([["first", "second"], "2\n"]);

  site.replies = [200];
  expect((await send("")).status).toBe(0);
  expect(textsOf(site)).toEqual(["UNION a", "UNION b"]);
});

test.each([403, 500])("alerts keep their order through a time when all draw %i", async (code) => {
  const [site, box] = [await httpServer([code]), sender()];
  for (const text of "abc") await box.send(text, "--webhook", site.url);
  site.replies = [200];
  await box.send("", "--webhook", site.url);
  expect(textsOf(site)).toEqual([..."abc"]);
});

test("a long list of destinations draws no warning", async () => {
  const site = await httpServer();
  const urls = [..."abcdefghijkl"].map((path) => `${site.url}/${path}`);
  const box = sender({ c: JSON.stringify({ "send-alert": { webhook: urls } }) });
  expect([await box.send("a", "--config", "c"), site.requests.length]).toEqual([
    { status: 0, out: "", err: "" },
    urls.length,
  ]);
});
