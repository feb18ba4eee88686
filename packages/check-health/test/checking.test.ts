import { expect, test } from "vitest";
import { certificate, freePort, httpServer, servedBy } from "../../../test/support/servers.ts";
import { jsonLines, lacks, lines, scratch } from "../../../test/support/tools.ts";

async function check(args, options, box = scratch()) {
  const result = await box.finish("check-health", args, options);
  return { ...result, records: jsonLines(result.out) };
}

const redirectTo = (location) => (response) => response.writeHead(302, { location }).end();

test("a check is one log record", async () => {
  const { url } = await httpServer([204]);
  const { status, records } = await check([url]);
  expect(status).toBe(0);
  expect(records).toEqual([
    {
      time: expect.stringMatching(/^\d{4}-.*Z$/),
      level: "info",
      message: `${url} is up`,
      name: url,
      url,
      status: "up",
      code: 204,
      duration_ms: expect.any(Number),
      error: null,
      cert_days_left: null,
      event: null,
      outage_ms: null,
    },
  ]);
});

test.each([
  ["an error status", 503, 503, /^HTTP 503, where 2xx was expected$/],
  ["a redirect to nowhere", 301, 301, /^HTTP 301/],
  ["a loop of redirects", redirectTo("/"), 302, /^more than 5 redirects$/],
  ["a redirect to a file", redirectTo("file:///nothing"), 302, /other than http/],
  ["no answer", "hang", null, /^timed out after 1s$/],
  ["a body that stalls", (response) => response.write("half"), 200, /^timed out/],
  [
    "a body that is cut",
    (response) => response.write("half", () => response.destroy()),
    200,
    /closed too early/,
  ],
  ["another protocol", (response) => response.socket.end("SSH-2.0\r\n"), null, /not valid HTTP/],
])("%s is down", async (_, reply, code, error) => {
  const { status, records } = await check([
    "--timeout",
    error.source.includes("timed") ? "1s" : "1m",
    (await httpServer([reply])).url,
  ]);
  expect(status).toBe(1);
  expect(records).toMatchObject([
    { status: "down", level: "error", code, error: expect.stringMatching(error) },
  ]);
});

test("of an endless body only the start is read", async () => {
  const pour = (response) => response.write("x".repeat(65536), (error) => error || pour(response));
  const { url } = await httpServer([pour]);
  expect((await check(["--timeout", "1m", url])).status).toBe(0);
  expect((await check(["--timeout", "1m", "--expect-body", "ok", url])).records[0].error).toBe(
    'the first 1M of the body does not have "ok"',
  );
});

test("checks run at once", async () => {
  const waiting = [];
  const { url } = await httpServer([
    (response) => waiting.push(response) === 100 && waiting.map((each) => each.end()),
  ]);
  const input = lines(...Array.from({ length: 100 }, (_, n) => `${url}/${n}`));
  const { status, records } = await check(["--timeout", "1m"], { input });
  expect([status, new Set(records.map(({ name }) => name)).size]).toEqual([0, 100]);
});

test("a list is read as people save it, and a bad line spoils no other", async () => {
  const { url } = await httpServer();
  const closed = `http://127.0.0.1:${await freePort()}/`;
  const text = `\ufeff# sites\r\n  ${url}/a  # shop\r\n\r\nexample\r\n${closed}`;
  for (const input of [Buffer.from(text), Buffer.from(text, "utf16le")]) {
    const { status, records, err } = await check([], { input });
    expect([status, err]).toEqual([
      2,
      expect.stringMatching(/^check-health: standard input: line 4: "example" is not a URL.*\n$/),
    ]);
    expect(Object.fromEntries(records.map((each) => [each.url, each.error]))).toEqual({
      [`${url}/a`]: null,
      [closed]: "connection refused",
    });
  }
});

test.each([
  [[], /nothing to check/],
  [["--every", "1s"], /nothing to check/],
  [["not a url"], /"not a url" is not a URL/],
  [["ftp://me:hunter2@host/"], /"ftp:\/\/me:\*+@host\/" is not a URL/],
  [["-H", "A: b\r\nC: d"], /only printable ASCII/],
  [["--expect-status", "ok"], /not an HTTP status/],
  [["--failures", "0"], /out of range/],
  [["--listen", "0"], /needs --every/],
])("%j is refused", async (args, problem) => {
  expect(await check(args)).toMatchObject({
    status: 2,
    out: "",
    err: expect.stringMatching(problem),
  });
});

test("secrets are sent and not shown, and do not follow a redirect to another site", async () => {
  const other = await httpServer();
  const site = await httpServer([redirectTo("/next"), redirectTo(other.url)]);
  const { status, out } = await check([
    "-H",
    "X-Token: hunter2",
    `${site.url.replace("//", "//me:p%40ss@")}/?api_key=hunter2&a=b`,
  ]);
  expect([status, JSON.parse(out).url]).toEqual([
    0,
    `${site.url.replace("//", "//me:********@")}/?api_key=********&a=b`,
  ]);
  const sent = { "x-token": "hunter2", authorization: `Basic ${btoa("me:p@ss")}` };
  expect(site.requests).toMatchObject([
    { path: "/?api_key=hunter2&a=b", headers: sent },
    { headers: sent },
  ]);
  expect(Object.keys(other.requests[0].headers).filter((name) => name in sent)).toEqual([]);
});

test("checks come from the config, with settings of their own", async () => {
  const site = await httpServer([
    (response, { url, headers }) =>
      response.writeHead(Number(url.slice(1)), { location: "/500" }).end(headers["x-word"]),
  ]);
  const box = scratch({
    "c.yaml": `check-health:
  checks:
    - {name: login, url: "\${SITE}/401", expect_status: [200, 401]}
    - {name: moved, url: "\${SITE}/301", expect-status: 3xx}
    - {name: greeting, url: "\${SITE}/200", headers: {X-Word: "\${WORD}"}, expect_body: hello}
`,
  });
  const env = { PIPEWRIGHT_CONFIG: "c.yaml", SITE: site.url, WORD: "hello" };
  expect(await check([], { env }, box)).toMatchObject({ status: 0, records: { length: 3 } });
  expect((await check(["greeting"], { env: { ...env, WORD: "bye" } }, box)).records).toMatchObject([
    { name: "greeting", status: "down" },
  ]);
  expect((await check(["greting"], { env }, box)).err).toContain("did you mean greeting?");
  expect((await check(["-"], { env, input: `${site.url}/200` }, box)).records).toHaveLength(1);

  box.write(
    "c.yaml",
    "check-health:\n  timeout: soon\n  checks:\n    - name: a\n    - url: nowhere\n      intervall: 1s\n",
  );
  expect((await check([], { env }, box)).err).toMatch(
    /c.yaml:2: .*\n.*c.yaml:4: .*needs "url"\n.*c.yaml:5: .*\n.*c.yaml:6: .*did you mean interval\?\n$/,
  );
});

test.skipIf(lacks("openssl"))("a certificate is verified, and its days are counted", async () => {
  const box = scratch();
  const { tls, env } = certificate(box, 30);
  const { url } = await httpServer([200], tls);
  expect((await check([url], { env })).records).toMatchObject([
    { status: "up", cert_days_left: 29 },
  ]);
  expect((await check([url])).records).toMatchObject([
    { status: "down", error: expect.stringMatching(/self.signed certificate/) },
  ]);
  expect(
    (await check([(await httpServer()).url.replace("http", "https")])).records[0].error,
  ).toContain("TLS");
});

test("without --every, --failures tries again at once", async () => {
  const site = await httpServer([500, 500, 200, 500]);
  const args = ["--failures", "3", "--retry-delay", "1ms", site.url];
  expect(await check(args)).toMatchObject({ status: 0, records: [{ status: "up" }] });
  expect(await check(args)).toMatchObject({ status: 1, records: [{ status: "down" }] });
  expect(site.requests).toHaveLength(6);
});

test.each([
  [[], ["up info", "up warn", "up info", "up warn", "down error", "down error", "up info"]],
  [["--changes"], ["down error", "up info"]],
])("--every --failures 2 %j", async (flags, wanted) => {
  const site = await httpServer([200, 500, 200, 500, 500, 500, 200, "hang"]);
  const running = scratch().start("check-health", [
    "--every",
    "5ms",
    "--timeout",
    "1m",
    "--failures",
    "2",
    ...flags,
    site.url,
  ]);
  await expect.poll(() => site.requests.length).toBe(8);
  await expect
    .poll(() => jsonLines(running.out).map(({ status, level }) => `${status} ${level}`))
    .toEqual(wanted);
});

test("each check keeps its own pace beside one that hangs, and is served as metrics", async () => {
  const [fast, slow, stuck] = await Promise.all([
    httpServer([500]),
    httpServer(),
    httpServer(["hang"]),
  ]);
  const checks = [
    { name: 'a"b', url: fast.url, interval: "5ms" },
    slow.url,
    slow.url,
    { url: stuck.url, interval: "5ms", timeout: "1h" },
  ];
  const box = scratch({ "c.yaml": JSON.stringify({ "check-health": { checks } }) });
  const running = box.start("check-health", [
    "--config",
    "c.yaml",
    "--every",
    "1h",
    "--listen",
    "0",
  ]);
  await expect.poll(() => fast.requests.length).toBeGreaterThan(10);
  const { text } = await servedBy(running, "/metrics");
  expect([slow.requests.length, stuck.requests.length]).toEqual([2, 1]);
  expect(text).toContain(
    lines(
      'check_health_up{name="a\\"b"} 0',
      `check_health_up{name="${slow.url}"} 1`,
      `check_health_up{name="${slow.url} (2)"} 1`,
    ),
  );
});

test("a stop waits for the check that is under way", async () => {
  let answer;
  const site = await httpServer([
    (response) => {
      answer = () => response.end();
    },
  ]);
  const running = scratch().start("check-health", ["--every", "1h", "--timeout", "1m", site.url]);
  await expect.poll(() => site.requests.length).toBe(1);
  running.child.kill("SIGTERM");
  answer();
  expect([await running.ended, jsonLines(running.out)]).toMatchObject([
    "SIGTERM",
    [{ status: "up" }],
  ]);
});

test("a redirect keeps its bytes, and the password within its origin only", async () => {
  const [site, other] = [await httpServer(), await httpServer()];
  site.replies = [
    redirectTo(Buffer.from(`${site.url}/café`).toString("latin1")),
    redirectTo(other.url),
  ];
  await check([site.url.replace("//", "//me:p%40ss@")]);
  const seen = ({ path, headers }) => [path, headers.authorization];
  expect([site.requests[1], other.requests[0]].map(seen)).toEqual([
    ["/caf%C3%A9", `Basic ${btoa("me:p@ss")}`],
    ["/", undefined],
  ]);
});

test.each([
  ["me:hunter2@127.0.0.1/a", "me:********@127.0.0.1/a"],
  ["http:/me:hunter2@127.0.0.1", "http:/me:********@127.0.0.1"],
  ["http://me:hun ter2@127.0.0.1", "http://me:********@127.0.0.1"],
  ["http://me:12/hunter2@127.0.0.1/a b", "http://me:********@127.0.0.1/a b"],
])("the password in the mistyped %s is not repeated", async (given, shown) => {
  expect(await check([given])).toMatchObject({
    status: 2,
    err: `check-health: "${shown}" is not a URL; write it like https://example.com/health\n`,
  });
});
