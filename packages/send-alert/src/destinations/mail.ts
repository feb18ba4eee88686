import { once } from "node:events";
import type { Socket } from "node:net";
import { hostname } from "node:os";
import { describeNetworkError, html, trustedAuthorities } from "@pipewright/cli-kit";
import { type Alert, MOST_CHARACTERS } from "../alert/alert.ts";
import { compose, headingOf, type Message, oneLine, plainText } from "../alert/message.ts";
import type { MailServer } from "./addresses.ts";
import { DeliveryError, type Destination } from "./destination.ts";

const LOOPBACK = /^(?:localhost|127\.\d+\.\d+\.\d+|::1)$/i;
const SUBJECT_FROM_TEXT = 100;
/** The status X.2.3 is left out, since it says that the mail is too large. */
const ABOUT_A_MAILBOX = /^\d{3}[ -][45]\.2\.[012]\b|quota|mailbox (?:is )?full/i;

interface SmtpError extends Error {
  readonly code?: string | undefined;
  readonly command?: string | undefined;
  readonly response?: string | undefined;
  readonly responseCode?: number | undefined;
  readonly recipient?: string | undefined;
  /** Where no recipient was taken. */
  readonly rejectedErrors?: SmtpError[] | undefined;
}

export function mail(
  server: MailServer,
  recipients: readonly string[],
  options: {
    readonly mailFrom: { name: string; address: string } | undefined;
    readonly timeout: number;
  },
  isFromConfig: boolean,
): Destination {
  const from = options.mailFrom ?? { name: "pipewright", address: `pipewright@${hostname()}` };
  /** Gives an error for each recipient who did not get it. */
  const post = async (
    alert: Alert,
    message: Message,
    to: string[],
    signal: AbortSignal,
  ): Promise<SmtpError[]> => {
    const { createTransport } = await import("nodemailer");
    const connection = await connect(server, signal);
    const transport = createTransport(await transportOptions(server, connection, options.timeout));
    const sending = transport.sendMail({
      from,
      to: [...recipients],
      envelope: { from: from.address, to },
      subject:
        message.subject ??
        oneLine(`${alert.host}: ${message.body.split("\n", 1)[0]}`, SUBJECT_FROM_TEXT),
      text: plainText(message),
      html: htmlOf(message),
      // The same at each try, so that a mailbox can drop a double.
      messageId: `<${alert.id}@${from.address.split("@")[1]}>`,
      headers: { "Auto-Submitted": "auto-generated" },
    });
    return sending.then(
      ({ rejectedErrors = [] }) => rejectedErrors,
      async (error: SmtpError) => {
        if (error.rejectedErrors?.length) return error.rejectedErrors;
        if (error.command !== "DATA" || !ABOUT_A_MAILBOX.test(error.response ?? ""))
          throw smtpFailure(error);
        if (to.length === 1) return [Object.assign(error, { recipient: to[0] })];
        // After the text, a server has one answer for all recipients, so each gets a mail of their own.
        const errors: SmtpError[] = [];
        for (const recipient of to) {
          const failed = (cause: Error): SmtpError[] => [
            Object.assign(new Error(), { recipient, response: describeNetworkError(cause) }),
          ];
          errors.push(...(await post(alert, message, [recipient], signal).catch(failed)));
        }
        return errors;
      },
    );
  };
  const send = async (alert: Alert, sizeLimit: number, signal: AbortSignal): Promise<void> => {
    const waiting = recipients.filter((address) => !alert.reached.includes(address));
    if (waiting.length === 0) return;
    const errors = await post(alert, compose(alert, sizeLimit), waiting, signal);
    if (errors.length > 0) throw recipientFailure(errors, waiting, alert.reached.length > 0);
  };
  return {
    kind: "mail",
    name: `the mail server at ${server.host}:${server.port}`,
    identity: recipients.toSorted().join(),
    isFromConfig,
    secrets: [server.password, encodeURIComponent(server.password)],
    spacingMs: 0,
    sizeLimit: MOST_CHARACTERS,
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

async function transportOptions(
  { host, port, startsWithTls, tls, user, password }: MailServer,
  connection: Socket,
  timeoutMs: number,
): Promise<object> {
  // Nobody can listen in on loopback, and a local relay seldom has a real certificate.
  const isLocal = LOOPBACK.test(host) && !startsWithTls;
  const isVerified = !isLocal && tls === undefined;
  return {
    connection,
    host,
    port,
    secure: startsWithTls,
    ignoreTLS: tls === "off",
    requireTLS: Boolean(user) && !isLocal && tls !== "off",
    tls: {
      rejectUnauthorized: !isLocal && tls !== "unverified",
      secureContext: isVerified ? await trustedAuthorities() : undefined,
    },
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

function smtpFailure(error: SmtpError): DeliveryError {
  if (error.responseCode === 552 || (error.code === "EMESSAGE" && /size/i.test(error.message)))
    return new DeliveryError("too large", oneLine(error.message));
  if (isPermanent(error))
    return new DeliveryError(
      error.command === "DATA" ? "refused" : "lasting",
      oneLine(error.message),
    );
  if (/wrong version number|packet length too long/.test(error.message))
    return new DeliveryError(
      "lasting",
      "this port does not start with TLS; use smtp:// in place of smtps://",
    );
  if (/certificate/i.test(error.message))
    return new DeliveryError(
      "lasting",
      `${error.message}; set NODE_EXTRA_CA_CERTS, or add ?tls=unverified to --smtp`,
    );
  return new DeliveryError("passing", oneLine(describeNetworkError(error)));
}

function recipientFailure(
  errors: readonly SmtpError[],
  tried: readonly string[],
  wasDelivered: boolean,
): DeliveryError {
  const problem = errors
    .map(({ recipient, response = "" }) => `${recipient}: ${oneLine(response)}`)
    .join("; ");
  const reached = tried.filter(
    (address) =>
      !errors.some(({ recipient }) => recipient?.toLowerCase() === address.toLowerCase()),
  );
  const isNowhere = reached.length === 0 && !wasDelivered;
  const kind = errors.every(isPermanent) ? (isNowhere ? "lasting" : "partly") : "deferred";
  return Object.assign(new DeliveryError(kind, problem), { reached });
}
