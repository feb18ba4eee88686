import { readFileSync } from "node:fs";
import http from "node:http";
import net from "node:net";
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { certificate, httpServer } from "../../../test/support/servers.ts";
import { jsonLines, lacks, scratch } from "../../../test/support/tools.ts";

const messagesOf = (out) => jsonLines(out).map(({ message }) => message.replace(/^\S+ /, ""));

async function listening(server) {
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${server.address().port}`;
}

test("with a state, each run is one try, and an outage ends after enough good answers", async () => {
  const [site, box] = [await httpServer([500, 500, 200, 500, 200, 200, 200]), scratch()];
  const runs = [];
  for (let run = 0; run < 7; run++) {
    const { status, out } = await box.finish("check-health", [
      "--state",
      "s",
      "--failures",
      "2",
      "--successes",
      "2",
      "--changes",
      site.url,
    ]);
    runs.push([status, ...jsonLines(out).map(({ event }) => event)]);
    if (run === 5)
      expect(jsonLines(out)[0]).toMatchObject({
        message: expect.stringMatching(/is up again after \d/),
        outage_ms: expect.any(Number),
      });
  }
  expect(runs).toEqual([[0], [1, "down"], [1], [1], [1], [0, "up"], [0]]);
});

test("a state of format 1 opens, keeps the checks of other runs, and leads to a reminder", async () => {
  const site = await httpServer([500]);
  const s = readFileSync(new URL("fixtures/state-1.json", import.meta.url));
  const box = scratch({
    s,
    c: `check-health:\n  checks:\n    - {name: shop, url: "${site.url}", remind: 1h}\n`,
  });
  const run = async () =>
    messagesOf(
      (await box.finish("check-health", ["--config", "c", "--state", "s", "--changes"])).out,
    );
  expect([await run(), await run()]).toEqual([
    [expect.stringMatching(/^is down, and has been for \d+d/)],
    [],
  ]);
  expect(Object.keys(JSON.parse(box.read("s")).checks)).toEqual(["shop", "till"]);
});

test("a change that could not be written is told again, and a file that is no state is left alone", async () => {
  const [site, box] = [await httpServer([500]), scratch({ log: "ERROR a\n" })];
  const run = (rest) => box.finish("sh", ["-c", `check-health --changes ${site.url} ${rest}`]);
  expect((await run("--state s >/dev/full")).status).toBe(2);
  expect(messagesOf((await run("--state s")).out)).toEqual(["is down"]);
  expect([(await run("--state log")).status, box.read("log")]).toEqual([2, "ERROR a\n"]);
});

test.skipIf(lacks("openssl"))(
  "a certificate from SSL_CERT_FILE is trusted, also through a proxy, and its end is told once",
  async () => {
    const box = scratch();
    const site = await httpServer([200], certificate(box, 3).tls);
    const tunnels = [];
    const proxy = http.createServer().on("connect", ({ url }, client) => {
      tunnels.push(url);
      const server = net.connect(new URL(site.url).port, "127.0.0.1", () =>
        client.write("HTTP/1.1 200 OK\r\n\r\n"),
      );
      for (const [from, to] of [
        [client, server],
        [server, client],
      ])
        from.on("error", () => {}).pipe(to);
    });
    const args = ["--state", "s", "--cert-days", "14", "--proxy", await listening(proxy), site.url];
    const run = async () =>
      messagesOf(
        (await box.finish("check-health", args, { env: { SSL_CERT_FILE: box.path("cert.pem") } }))
          .out,
      );
    expect([await run(), await run()]).toEqual([
      ["has a certificate that ends in 2 days"],
      ["is up"],
    ]);
    expect(tunnels).toEqual([site.url.slice(8), site.url.slice(8)]);
  },
);

const TEXT = "Größe: 5 €";
const LATIN = Buffer.from("Gr\xf6\xdfe: 5 \x80", "latin1");

test.each([
  ["long headers", { "content-security-policy": "a ".repeat(100_000) }, TEXT],
  ["gzip", { "content-encoding": "gzip" }, gzipSync(TEXT + " ".repeat(50_000_000))],
  [
    "thousands of headers",
    { "set-cookie": Array(3000).fill("a=b"), "content-encoding": "gzip" },
    gzipSync(TEXT),
  ],
  ["Brotli", { "content-encoding": "br" }, brotliCompressSync(TEXT)],
  ["deflate", { "content-encoding": "Deflate" }, deflateSync(TEXT)],
  ["bare deflate", { "content-encoding": "deflate" }, deflateRawSync(TEXT)],
  ["a charset", { "content-type": "text/html; charset=ISO-8859-1" }, LATIN],
  [
    "a charset in the page",
    {},
    Buffer.from('<meta charset="iso-8859-15">Gr\xf6\xdfe: 5 \xa4', "latin1"),
  ],
  ["UTF-16", {}, Buffer.from(`\ufeff${TEXT}`, "utf16le")],
])("a site with %s is up", async (_, headers, body) => {
  const site = await httpServer([(response) => response.writeHead(200, headers).end(body)]);
  const check = async (text) =>
    (await scratch().finish("check-health", ["--expect-body", text, site.url])).status;
  expect([await check(TEXT), await check("Größe: 6")]).toEqual([0, 1]);
});

test.each([
  ["127.0.0.0/8", "127.0.0.1", 0],
  ["::1/128, 10.0.0.0/8,127.0.0.0/99,127.0.0.0/", "127.0.0.1", 1],
  [".localhost", "localhost", 0],
  ["host", "localhost", 1],
])("with no_proxy=%s, a check of %s asks the proxy %i times", async (no_proxy, host, times) => {
  const [site, proxy] = [await httpServer(), await httpServer()];
  const args = ["--proxy", "env", site.url.replace("127.0.0.1", host)];
  await scratch().finish("check-health", args, { env: { http_proxy: proxy.url, no_proxy } });
  expect([proxy.requests.length, site.requests.length]).toEqual([times, 1 - times]);
});

test("a site that ends its lines with LF alone is up", async () => {
  const url = await listening(
    net.createServer((socket) =>
      socket.once("data", () => socket.end("HTTP/1.0 200 OK\nServer: a\n\nok")),
    ),
  );
  expect((await scratch().finish("check-health", ["--expect-body", "ok", url])).status).toBe(0);
});

test("check-health and watch-dir end when their reader has gone, though they are idle", async () => {
  const [site, box] = [await httpServer(), scratch()];
  for (const command of [`check-health --every 1h --changes ${site.url}`, "watch-dir -q ."])
    expect(await box.finish("bash", ["-o", "pipefail", "-c", `${command} | true`])).toEqual({
      status: 0,
      out: "",
      err: "",
    });
});

test("URLs that differ only in a secret have a state each", async () => {
  const url = await listening(
    http.createServer((request, response) =>
      response.writeHead(/bad/.test(request.url) ? 500 : 200).end(),
    ),
  );
  const box = scratch();
  const run = () =>
    box.finish("check-health", [
      "--changes",
      "--state",
      "s",
      `${url}/?key=bad`,
      `${url}/?key=good`,
    ]);
  expect(jsonLines((await run()).out)).toMatchObject([{ event: "down" }]);
  expect(await run()).toMatchObject({ status: 1, out: "" });
});
