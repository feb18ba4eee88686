import net from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { certificate, smtpServer } from "../../../test/support/servers.ts";
import { lacks, scratch } from "../../../test/support/tools.ts";

function send(box, url, input, args = [], env = {}) {
  return box.finish(
    "send-alert",
    ["--smtp", url, "--mail-to", "a@example.com,b@example.com", "--retry-delay", "1ms", ...args],
    { input, env },
  );
}

const refusal = (responseCode, message = "not now") =>
  Object.assign(new Error(message), { responseCode });

test("a mail has text and HTML, and log text adds neither a header nor a tag", async () => {
  const { url, mails } = await smtpServer();
  const input = "ERROR <img src=x> Zürich\r\n.\r\nBcc: c@example.com\n";
  await send(scratch(), url, input, [
    "-s",
    "Grüße\r\nBcc: c@example.com",
    "--mail-from",
    "Night Watch <w@example.com>",
  ]);
  await send(scratch(), url.replace("127.0.0.1", "localhost"), input);
  expect(mails[0]).toMatchObject({
    subject: "Grüße Bcc: c@example.com",
    recipients: ["a@example.com", "b@example.com"],
    from: { value: [{ name: "Night Watch", address: "w@example.com" }] },
    text: expect.stringContaining("ERROR <img src=x> Zürich\n.\nBcc: c@example.com"),
    html: expect.stringContaining("ERROR &lt;img src=x&gt; Zürich\n"),
  });
  expect(mails[0].headers.has("bcc")).toBe(false);
  expect(mails[1].subject).toMatch(/^\S+: ERROR <img src=x> Zürich$/);
});

test("a wrong password is not tried again or shown, and the alert follows once it is right", async () => {
  const tried = [];
  const onAuth = ({ password }, _, done) => {
    tried.push(password);
    done(password === "p@ss word" ? null : refusal(535, `wrong: ${password}`), { user: "me" });
  };
  const [box, { url, mails }] = [scratch(), await smtpServer({ onAuth, authOptional: false })];
  const { status, err } = await send(box, url.replace("//", "//me:hunter2@"), "a");
  expect([
    status,
    err.includes("535"),
    err.includes("hunter2"),
    box.shell("grep -r hunter2 .").out,
  ]).toEqual([1, true, false, ""]);
  await send(box, url.replace("//", "//me:p%40ss%20word@"), "");
  expect([tried, mails]).toMatchObject([["hunter2", "p@ss word"], [{ secure: true }]]);
});

test("a recipient who is put off gets the mail later, and nobody gets it twice", async () => {
  let isBusy = true;
  const onRcptTo = ({ address }, _, done) =>
    done(isBusy && address.startsWith("b") ? refusal(451) : null);
  const [box, { url, mails }] = [scratch(), await smtpServer({ onRcptTo })];
  expect((await send(box, url, "a")).status).toBe(1);
  isBusy = false;
  expect((await send(box, url, "")).status).toBe(0);
  expect(mails.map(({ recipients }) => recipients)).toEqual([["a@example.com"], ["b@example.com"]]);
});

test("a full mailbox keeps no alert from the others", async () => {
  const onRcptTo = ({ address }, _, done) => done(address.startsWith("b") ? refusal(452) : null);
  const [box, { url, mails }] = [scratch(), await smtpServer({ onRcptTo })];
  for (const text of ["first", "second", "third"])
    expect((await send(box, url, text)).status).toBe(1);
  expect(mails.map(({ recipients, text }) => [recipients, text.trim().split("\n").at(-1)])).toEqual(
    ["first", "second", "third"].map((text) => [["a@example.com"], text]),
  );
});

test.each([452, 552])(
  "a full mailbox that is told only after the text, with %i, keeps no alert from the others",
  async (code) => {
    const taken = [];
    const onData = (stream, { envelope }, done) =>
      stream.resume().on("end", () => {
        const to = envelope.rcptTo.map(({ address }) => address);
        if (to.includes("b@example.com")) return done(refusal(code, "mailbox full"));
        taken.push(to);
        done();
      });
    const [box, { url }] = [scratch(), await smtpServer({ onData })];
    for (const text of ["first", "second"])
      expect(await send(box, url, text)).toMatchObject({
        status: 1,
        err: expect.stringContaining(`b@example.com: ${code} mailbox full`),
      });
    expect(taken).toEqual([["a@example.com"], ["a@example.com"]]);
  },
);

test("a recipient who does not exist is named, and holds nothing up", async () => {
  const onRcptTo = ({ address }, _, done) =>
    done(address.startsWith("b") ? refusal(550, "no such user") : null);
  const [box, { url, mails }] = [scratch(), await smtpServer({ onRcptTo })];
  expect(await send(box, url, "a")).toMatchObject({
    status: 1,
    err: expect.stringContaining("b@example.com: 550 no such user"),
  });
  expect([(await send(box, url, "")).status, mails.length]).toEqual([0, 1]);
});

test.skipIf(lacks("openssl"))(
  "smtps verifies the certificate, unless it is told not to",
  async () => {
    const box = scratch();
    const { tls, env } = certificate(box, 1);
    const { port, mails } = await smtpServer({ secure: true, ...tls });
    const url = `smtps://127.0.0.1:${port}`;
    expect(await send(box, url, "a")).toMatchObject({
      status: 1,
      err: expect.stringContaining("NODE_EXTRA_CA_CERTS"),
    });
    expect([
      (await send(box, url, "", [], env)).status,
      (await send(box, `${url}?tls=unverified`, "b")).status,
      mails.length,
    ]).toEqual([0, 0, 2]);
  },
);

test("a try that has timed out hangs up, though the server keeps talking", async () => {
  let hangUps = 0;
  const server = net.createServer((socket) => {
    socket.write("220 hello\r\n");
    const dribble = setInterval(() => socket.write("250-wait\r\n"), 20);
    socket
      .resume()
      .on("error", () => {})
      .on("close", () => {
        clearInterval(dribble);
        hangUps++;
      });
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close());
  const to = ["--smtp", `smtp://127.0.0.1:${server.address().port}`, "--mail-to", "a@example.com"];
  const running = scratch().start("send-alert", [
    ...to,
    "--timeout",
    "1s",
    "--window",
    "10ms",
    "--retries",
    "0",
  ]);
  running.child.stdin.write("a\n");
  await expect.poll(() => running.err).toContain("timed out after 1s");
  await expect.poll(() => hangUps).toBeGreaterThan(0);
  expect(running.child.exitCode).toBe(null);
});

test("smtps:// on a plain port says what to change", async () => {
  const { url } = await smtpServer();
  expect(await send(scratch(), url.replace("smtp:", "smtps:"), "a")).toMatchObject({
    status: 1,
    err: expect.stringContaining(
      ": this port does not start with TLS; use smtp:// in place of smtps://\n",
    ),
  });
});
