import { once } from "node:events";
import type { Socket } from "node:net";
import { hostname } from "node:os";
import { describeNetworkError, html } from "@pipewright/cli-kit";
import type { Alert } from "../alert.ts";
import type { AlertOptions } from "../flags.ts";
import { compose, headingOf, type Message, oneLine, plainText } from "../message.ts";
import type { MailServer } from "./addresses.ts";
import { type Destination, Failure } from "./destination.ts";

const LOOPBACK = /^(?:localhost|127\.\d+\.\d+\.\d+|::1)$/i;
const SUBJECT_FROM_TEXT = 100;

interface SmtpError extends Error {
  readonly code?: string | undefined;
  readonly command?: string | undefined;
  readonly response?: string | undefined;
  readonly responseCode?: number | undefined;
  readonly recipient?: string | undefined;
}

export function mail(
  server: MailServer,
  recipients: readonly string[],
  options: AlertOptions,
): Destination {
  const from = options.mailFrom ?? { name: "pipewright", address: `pipewright@${hostname()}` };
  const send = async (alert: Alert, signal: AbortSignal): Promise<void> => {
    const waiting = recipients.filter((address) => !alert.reached.includes(address));
    if (waiting.length === 0) return;
    const message = compose(alert);
    const { createTransport } = await import("nodemailer");
    const connection = await connect(server, signal);
    const transport = createTransport(transportOptions(server, connection, options.timeout));
    const { rejectedErrors = [] } = await transport
      .sendMail({
        from,
        to: [...recipients],
        envelope: { from: from.address, to: waiting },
        subject:
          message.subject ??
          oneLine(`${alert.host}: ${message.body.split("\n", 1)[0]}`, SUBJECT_FROM_TEXT),
        text: plainText(message),
        html: htmlOf(message),
        // The same at each try, so that a mailbox can drop a double.
        messageId: `<${alert.id}@${from.address.split("@")[1]}>`,
        headers: { "Auto-Submitted": "auto-generated" },
      })
      .catch((error: SmtpError) => {
        throw failureOf(error);
      });
    if (rejectedErrors.length > 0) throw partialFailure(rejectedErrors, waiting);
  };
  return {
    kind: "mail",
    name: `the mail server at ${server.host}:${server.port}`,
    identity: recipients.toSorted().join(),
    secrets: [server.password, encodeURIComponent(server.password)],
    spacingMs: 0,
    send,
  };
}

/** nodemailer takes no signal, and a try that went on after its time-out would deliver beside the next. */
async function connect({ host, port }: MailServer, signal: AbortSignal): Promise<Socket> {
  const socket = (await import("node:net")).connect({ host, port, signal });
  // nodemailer listens for errors only while it uses the socket.
  socket.on("error", () => {});
  await once(socket, "connect");
  return socket;
}

function transportOptions(
  { host, port, startsWithTls, tls, user, password }: MailServer,
  connection: Socket,
  timeoutMs: number,
): object {
  // Nobody can listen in on loopback, and a local relay seldom has a real certificate.
  const isLocal = LOOPBACK.test(host) && !startsWithTls;
  return {
    connection,
    host,
    port,
    secure: startsWithTls,
    ignoreTLS: tls === "off",
    requireTLS: Boolean(user) && !isLocal && tls !== "off",
    tls: { rejectUnauthorized: !isLocal && tls !== "unverified" },
    auth: user ? { user, pass: password } : undefined,
    connectionTimeout: timeoutMs,
    greetingTimeout: timeoutMs,
    socketTimeout: timeoutMs,
  };
}

function htmlOf(message: Message): string {
  const lines = message.body.split("\n").map((line) => html`${line}\n`);
  return html`<!doctype html><html><body><p><b>${headingOf(message)}</b></p>
<pre style="white-space:pre-wrap">${lines}</pre>${message.footer && html`<p>${message.footer}</p>`}</body></html>`
    .source;
}

function isPermanent({ responseCode = 0 }: SmtpError): boolean {
  return responseCode >= 500;
}

function failureOf(error: SmtpError): Failure {
  if (isPermanent(error))
    return new Failure(error.command === "DATA" ? "own" : "lasting", oneLine(error.message));
  if (/wrong version number|packet length too long/.test(error.message))
    return new Failure(
      "lasting",
      "this port does not start with TLS; use smtp:// in place of smtps://",
    );
  if (/certificate/i.test(error.message))
    return new Failure(
      "lasting",
      `${error.message}; set NODE_EXTRA_CA_CERTS, or add ?tls=unverified to --smtp`,
    );
  return new Failure("passing", oneLine(describeNetworkError(error)));
}

function partialFailure(errors: readonly SmtpError[], tried: readonly string[]): Failure {
  const problem = errors
    .map(({ recipient, response = "" }) => `${recipient}: ${oneLine(response)}`)
    .join("; ");
  if (errors.every(isPermanent)) return new Failure("partly", problem);
  const reached = tried.filter(
    (address) =>
      !errors.some(({ recipient }) => recipient?.toLowerCase() === address.toLowerCase()),
  );
  return new Failure("passing", problem, undefined, reached);
}
