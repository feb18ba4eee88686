import { expect, test } from "vitest";
import { httpServer } from "../../../test/support/servers.ts";
import { lines } from "../../../test/support/tools.ts";
import { checkLine, sender, textsOf } from "./support.ts";

const letters = (number) => String(number).replace(/\d/g, (digit) => "ghijklmnop"[digit]);
const STORM = lines(
  "ERROR @everyone @ann <@1> ``` <b>&",
  ...Array.from({ length: 4999 }, (_, n) => `ERROR größe "😀" ${letters(n)}`),
);

async function sentTo(kind, path, ...args) {
  const site = await httpServer();
  const result = await sender().send(
    STORM,
    `--${kind}`,
    site.url + path,
    "-s",
    "Grüße *@ann*",
    ...args,
  );
  expect([result, site.requests.length]).toEqual([{ status: 0, out: "", err: "" }, 1]);
  expect(site.requests[0].body).toContain("5,000");
  return site.requests[0];
}

test("Discord gets 2,000 characters that ping nobody", async () => {
  const { path, body } = await sentTo("discord", "/api/webhooks/1/t?thread_id=2");
  const { content, ...rest } = JSON.parse(body);
  expect([path, rest]).toEqual([
    "/api/webhooks/1/t?thread_id=2&wait=true",
    { allowed_mentions: { parse: [] }, flags: 4 },
  ]);
  expect(content.length).toBeLessThanOrEqual(2000);
  expect(content.split("```")).toHaveLength(3);
  expect(content).toMatch(/^\*\*Grüße \\\*@\u200bann\\\*\*\* \(/);
});

test("Teams gets a card of plain runs of text, within 28 KB", async () => {
  const { body } = await sentTo("teams", "/invoke?sig=a");
  expect(Buffer.byteLength(body)).toBeLessThan(28_000);
  const { content } = JSON.parse(body).attachments[0];
  expect(new Set(content.body.map(({ type, inlines }) => type + inlines[0].type))).toEqual(
    new Set(["RichTextBlockTextRun"]),
  );
});

test("ntfy gets 4,096 bytes of text, a title and the token", async () => {
  const { body, headers } = await sentTo("ntfy", "/topic", "-H", "Authorization: Bearer tk_1");
  expect(Buffer.byteLength(body)).toBeLessThanOrEqual(4096);
  expect(headers).toMatchObject({
    authorization: "Bearer tk_1",
    "content-type": "text/plain; charset=utf-8",
  });
  expect(atob(/^=\?UTF-8\?B\?(.*)\?=$/.exec(headers.title)[1])).toContain("*@ann* (5,000 records");
});

test("Telegram gets its chat, and HTML in which the log is only text", async () => {
  const { chat_id, text, parse_mode } = JSON.parse(
    (await sentTo("telegram", "/bot1:t/sendMessage?chat_id=-42")).body,
  );
  expect([chat_id, parse_mode, text.match(/<.*?>/g)]).toEqual([
    "-42",
    "HTML",
    ["<b>", "</b>", "<pre>", "</pre>"],
  ]);
  expect(text.length).toBeLessThanOrEqual(4096);
  expect(text.split("<pre>")[0]).not.toMatch(/@\w/);
});

test.each([
  ["telegram", "/?chat_id=1", { parameters: { retry_after: 7200 } }],
  ["discord", "/", { retry_after: 7200.0 }],
])("%s's wait is read from its answer", async (kind, path, answer) => {
  const site = await httpServer([
    (response) => response.writeHead(429).end(JSON.stringify(answer)),
  ]);
  expect((await sender().send("a", `--${kind}`, site.url + path)).err).toContain("a wait of 2h");
  expect(site.requests).toHaveLength(1);
});

test.each(["telegram", "pagerduty"])("%s needs its key in the query", async (kind) => {
  expect(await sender().send("", `--${kind}`, "https://example.com/")).toMatchObject({
    status: 2,
    err: expect.stringMatching(/needs \?\w+=/),
  });
});

test("PagerDuty gets an incident for each check, and each event once", async () => {
  const [site, box] = [await httpServer([200, 500, 200]), sender()];
  const to = ["--pagerduty", `${site.url}/v2/enqueue?routing_key=0123abcd`];
  await box.send(checkLine("shop", "down") + checkLine("till", "down") + STORM, ...to);
  await box.send(checkLine("shop", "up"), ...to);
  const [shop, till, other, resolve, ...more] = site.accepted();
  expect(
    [shop, till, other].map(({ event_action, payload }) => [event_action, payload.summary]),
  ).toEqual([
    ["trigger", expect.stringContaining("shop is down")],
    ["trigger", expect.stringContaining("till is down")],
    ["trigger", expect.stringContaining("ERROR @everyone")],
  ]);
  expect(new Set([shop, till, other].map(({ dedup_key }) => dedup_key)).size).toBe(3);
  expect([resolve, more]).toEqual([
    { routing_key: "0123abcd", event_action: "resolve", dedup_key: shop.dedup_key },
    [],
  ]);
  expect([other.payload.custom_details.total, site.requests[0].path]).toEqual([
    5000,
    "/v2/enqueue",
  ]);
});

test("a list in the config sends to each, and a repeated flag only to the last", async () => {
  const site = await httpServer([
    (response, { url }) => response.writeHead(url === "/a" ? 404 : 200).end(),
  ]);
  const box = sender({ c: `send-alert:\n  webhook: [${site.url}/a, ${site.url}/b]\n` });
  const paths = () =>
    site.requests
      .splice(0)
      .map(({ path }) => path)
      .sort();
  expect([(await box.send("x", "--config", "c")).status, paths()]).toEqual([1, ["/a", "/b"]]);
  expect([(await box.send("", "--config", "c")).status, paths()]).toEqual([1, ["/a"]]);
  const { err } = await box.send("y", "--webhook", `${site.url}/c`, "--webhook", `${site.url}/d`);
  expect([err, paths()]).toEqual([expect.stringContaining("only the last --webhook"), ["/d"]]);
});

test("an alert that is too large is sent shorter", async () => {
  const site = await httpServer([413, 413, 413, 200]);
  expect((await sender().send(STORM, "--webhook", site.url, "--retries", "0")).status).toBe(0);
  expect(site.requests[3].body.length).toBeLessThan(site.requests[0].body.length / 6);
  expect(site.accepted()).toMatchObject([{ total: 5000 }]);
});

test("a refusal comes with the server's reason, and without the URL's path", async () => {
  const site = await httpServer([
    (response, { url }) => response.writeHead(422).end(`<h1>No title</h1> at ${url}`),
  ]);
  expect((await sender().send("a", "--webhook", `${site.url}/alerts`)).err).toContain(
    "HTTP 422 No title at ********\n",
  );
});

test("secrets reach neither the spool nor the destination, unless that is asked for", async () => {
  const [site, box] = [await httpServer([404]), sender()];
  const input = lines(
    '{"msg":"no /var/log/alerts.log","err":{"stack":"at https://a:plum@db/"},"db":{"password":"plum"}}',
  );
  const to = ["--webhook", `${site.url}/alerts`, "-s", "token=plum"];
  await box.send(input, ...to);
  expect(box.shell("grep -r plum .").out + site.requests[0].body).not.toContain("plum");
  site.replies = [200];
  await box.send(input, ...to, "--no-redact");
  expect(textsOf(site)).toEqual([
    expect.stringMatching(/alerts\.log.*password=\*{8}/s),
    expect.stringContaining("password=plum"),
  ]);
});

test("the heartbeat is called while nothing is stuck", async () => {
  const [site, heart, box] = [await httpServer([404, 200]), await httpServer(), sender()];
  const beats = [];
  for (const input of ["", "a", ""]) {
    await box.send(input, "--webhook", site.url, "--heartbeat", heart.url, "--allow-spooled");
    beats.push(heart.requests.length);
  }
  expect(beats).toEqual([1, 1, 2]);
  heart.replies = [404];
  expect(await box.send("", "--webhook", site.url, "--heartbeat", heart.url)).toMatchObject({
    status: 0,
    err: expect.stringContaining("HTTP 404"),
  });
});

test("a proxy is used only when it is asked for", async () => {
  const [site, proxy, box] = [await httpServer(), await httpServer(), sender()];
  const env = { http_proxy: proxy.url.replace("//", "//ann:100%@") };
  for (const args of [[], ["--proxy", "env"]])
    await box.finish("send-alert", ["--webhook", `${site.url}/in`, ...args], { input: "a", env });
  expect(site.requests).toHaveLength(1);
  expect(proxy.requests).toMatchObject([
    { path: `${site.url}/in`, headers: { "proxy-authorization": `Basic ${btoa("ann:100%")}` } },
  ]);
});

test("an outage that PagerDuty refused is not opened after its recovery", async () => {
  const [site, box] = [await httpServer([400, 200]), sender()];
  const to = ["--pagerduty", `${site.url}/v2/enqueue?routing_key=0123abcd`];
  await box.send(checkLine("shop", "down"), ...to);
  expect((await box.send(checkLine("shop", "up"), ...to)).status).toBe(0);
  expect(site.accepted().map(({ event_action }) => event_action)).toEqual(["resolve"]);
});

test("alerts that were set back arrive oldest first", async () => {
  const [site, box] = [await httpServer([400, 400, 400, 400, 400, 400, 200]), sender()];
  for (const input of ["1", "2", "3", ""]) await box.send(input, "--webhook", site.url);
  expect(site.accepted().map(({ records }) => records[0].text)).toEqual(["1", "2", "3"]);
});
