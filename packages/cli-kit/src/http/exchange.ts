// One HTTP exchange. Not fetch, which hides the certificate, and refuses some ports and any password.

import type { IncomingHttpHeaders, IncomingMessage } from "node:http";
import type { ConnectionOptions, TLSSocket } from "node:tls";
import { describeError, errorCode, reject } from "../errors/errors.ts";
import type { ValueType } from "../flags/values.ts";
import { buildVersion } from "../runtime/version.ts";
import { decodeCredential } from "../secrets/urls.ts";
import { agentFor, type ProxyChoice } from "./proxy.ts";
import { trustedAuthorities } from "./trust.ts";

export type HttpHeader = readonly [name: string, value: string];

export interface HttpRequest {
  readonly url: URL;
  readonly headers: readonly HttpHeader[];
  /** Makes it a POST. */
  readonly body?: string;
  /** Called when the head of the answer has come. No more of the body is read than it says. */
  mostBytes(head: HttpHead): number;
  readonly signal: AbortSignal;
  readonly proxy: ProxyChoice;
}

export interface HttpHead {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  /** In milliseconds since 1970. */
  readonly certificateExpiresAt: number | undefined;
}

export interface HttpAnswer extends HttpHead {
  readonly body: Buffer;
}

/** curl takes 300 KB, and Node only 16. */
const MOST_HEADER_BYTES = 1024 * 1024;

export function parseHttpUrl(text: string): URL | undefined {
  const isPlausible = /^https?:\/\/[^\s/]\S*$/i.test(text.trim());
  return isPlausible && URL.canParse(text.trim()) ? new URL(text.trim()) : undefined;
}

/** The value is never repeated, since it may be a token. */
export function checkHeader(name: string, value: string): HttpHeader {
  if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name)) reject("write a header as NAME: VALUE");
  if (!/^[\t -~]*$/.test(value.trim()))
    reject(`the header ${name} may hold only printable ASCII, on one line`);
  return [name.toLowerCase(), value.trim()];
}

export const httpHeader: ValueType<HttpHeader> = {
  name: "HEADER",
  parse(text) {
    const [, name = "", value = ""] = /^([^:]*):(.*)$/s.exec(text) ?? [];
    return checkHeader(name.trim(), value);
  },
};

export async function exchange(request: HttpRequest): Promise<HttpAnswer> {
  const { url, body, signal } = request;
  const client = url.protocol === "https:" ? await import("node:https") : await import("node:http");
  const credentials = [url.username, url.password].map(decodeCredential).join(":");
  const headers = {
    "user-agent": `pipewright/${buildVersion().split(" ")[0]}`,
    accept: "*/*",
    ...Object.fromEntries(request.headers),
  };
  const bare = Object.assign(new URL(url), { username: "", password: "" });
  const connection = {
    // A connection of its own: one that is kept would hide a failure of DNS, TLS or the listener.
    agent: await agentFor(url, request.proxy, signal),
    ...(url.protocol === "https:" && (await tlsOptionsFor(url))),
    maxHeaderSize: MOST_HEADER_BYTES,
    // As lenient as curl with line ends and odd bytes. With one answer on a connection, that is safe.
    insecureHTTPParser: true,
  };
  const response = await new Promise<IncomingMessage>((resolve, fail) => {
    const method = body === undefined ? "GET" : "POST";
    const auth = credentials === ":" ? undefined : credentials;
    const outgoing = client.request(
      bare,
      { ...connection, method, headers, auth, signal },
      resolve,
    );
    // Node would drop those past the first thousand in silence.
    outgoing.maxHeadersCount = 0;
    outgoing.on("error", fail).on("close", () => fail(new Error("the connection was closed")));
    outgoing.end(body);
  });

  const validTo = (response.socket as Partial<TLSSocket>).getPeerCertificate?.().valid_to;
  const head = {
    status: response.statusCode ?? 0,
    headers: response.headers,
    certificateExpiresAt: validTo ? Date.parse(validTo) : undefined,
  };
  const mostBytes = request.mostBytes(head);
  const chunks: Buffer[] = [];
  let length = 0;
  if (mostBytes === 0) response.destroy();
  else {
    for await (const chunk of response as AsyncIterable<Buffer>) {
      chunks.push(chunk);
      length += chunk.length;
      if (length >= mostBytes) break;
    }
  }
  return { ...head, body: Buffer.concat(chunks, Math.min(length, mostBytes)) };
}

async function tlsOptionsFor({ hostname }: URL): Promise<ConnectionOptions> {
  const { checkServerIdentity } = await import("node:tls");
  return {
    secureContext: await trustedAuthorities(),
    // Through a proxy, Node would not know which address the certificate must name.
    checkServerIdentity: (_, certificate) =>
      checkServerIdentity(hostname.replace(/^\[|\]$/g, ""), certificate),
  };
}

const NETWORK_ERRORS: Record<string, string> = {
  ENOTFOUND: "unknown host",
  EAI_AGAIN: "the host's name could not be looked up",
  ECONNRESET: "the connection was closed too early",
  EPROTO: "the TLS handshake failed; check that this port speaks TLS",
};

/** In plain words, and without a URL. */
export function describeNetworkError(error: unknown): string {
  // A host with several addresses gives an error for each.
  const cause = error instanceof AggregateError ? error.errors.at(-1) : error;
  const code = errorCode(cause) ?? "";
  if (code.startsWith("HPE_")) return "the answer is not valid HTTP";
  return NETWORK_ERRORS[code] ?? describeError(cause).trim();
}
