// Real servers on loopback, which end with the test.

import http from "node:http";
import https from "node:https";
import { text } from "node:stream/consumers";
import { simpleParser } from "mailparser";
import { SMTPServer } from "smtp-server";
import { onTestFinished } from "vitest";

export { freePort } from "../../scripts/free-port.ts";

function listen(server) {
  return new Promise((resolve) =>
    server.listen(0, "127.0.0.1", () => resolve(server.address().port)),
  );
}

/**
 * `replies` are used up in turn, and the last repeats. Each is a status, "hang", or a function of
 * the response and the request.
 */
export async function httpServer(replies = [200], tls = undefined) {
  const site = { replies, requests: [] };
  const handle = async (request, response) => {
    const body = await text(request).catch(() => "");
    const reply = site.replies.length > 1 ? site.replies.shift() : site.replies[0];
    site.requests.push({
      at: performance.now(),
      path: request.url,
      headers: request.headers,
      body,
      reply,
    });
    if (typeof reply === "function") reply(response, request);
    else if (reply !== "hang") response.writeHead(reply).end("ok");
  };
  const server = tls ? https.createServer(tls, handle) : http.createServer(handle);
  site.url = `${tls ? "https" : "http"}://127.0.0.1:${await listen(server)}`;
  site.accepted = () =>
    site.requests.filter(({ reply }) => reply === 200).map(({ body }) => JSON.parse(body));
  onTestFinished(() => server.close().closeAllConnections());
  return site;
}

export async function smtpServer(options = {}) {
  const mails = [];
  const server = new SMTPServer({
    authOptional: true,
    disableReverseLookup: true,
    closeTimeout: 1,
    logger: false,
    async onData(stream, { envelope, secure }, done) {
      const recipients = envelope.rcptTo.map(({ address }) => address);
      mails.push({ ...(await simpleParser(stream)), recipients, secure });
      done();
    },
    ...options,
  }).on("error", () => {});
  const port = await listen(server.server);
  onTestFinished(() => new Promise((resolve) => server.close(resolve)));
  return { mails, port, url: `smtp://127.0.0.1:${port}` };
}

/** Makes one for 127.0.0.1 in a scratch folder. Clients trust it through `env`. */
export function certificate({ shell, read, path }, days) {
  shell(`openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days ${days} \\
    -subj /CN=test -addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out cert.pem`);
  return {
    tls: { key: read("key.pem"), cert: read("cert.pem") },
    env: { NODE_EXTRA_CA_CERTS: path("cert.pem") },
  };
}

/** What a tool that was started with `--listen 0` serves. */
export async function servedBy(running, path) {
  while (!/listening on (\S+)\n/.test(running.err))
    await new Promise((resolve) => running.child.stderr.once("data", resolve));
  const response = await fetch(/listening on (\S+)/.exec(running.err)[1] + path);
  return { status: response.status, text: await response.text() };
}
