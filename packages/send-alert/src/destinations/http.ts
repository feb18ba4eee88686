// The one sender for all services that take HTTP.

import {
  decodeCredential,
  exchange,
  type HttpAnswer,
  type HttpHead,
  type HttpHeader,
  isObject,
  MASK,
  maskSecrets,
  type ProxyChoice,
  parseJsonObject,
} from "@pipewright/cli-kit";
import { oneLine } from "../alert/message.ts";
import { DeliveryError, type Destination, failureOf } from "./destination.ts";
import { type Post, SERVICES, type Service, type ServiceKind } from "./services.ts";

const MOST_ANSWER_BYTES = 16 * 1024;
const FAILURE_KINDS: Record<number, DeliveryError["kind"]> = {
  400: "refused",
  408: "passing",
  413: "too large",
  422: "refused",
  429: "passing",
};
/** A firewall gives these for text that looks like an attack, and a receiver for text that it fails on. */
const AMBIGUOUS_STATUSES = [403, 406, 409, 418, 451, 500];
const SECRET_NAME = /auth|token|key|secret|cookie|pass|sig/i;
/** Too long to be a word. */
const PATH_TOKEN = /^[\w:-]{20,}$/;
const PLAIN_PATH = /^(?:\/(?:[a-z]{1,16}(?:[-_.][a-z]{1,16})*|v\d+)?)*$/i;

export interface HttpTarget {
  readonly url: URL;
  readonly headers: readonly HttpHeader[];
  readonly proxy: ProxyChoice;
}

export function httpDestination(
  kind: ServiceKind,
  target: HttpTarget,
  isFromConfig: boolean,
): Destination {
  const service: Service = SERVICES[kind];
  const { needs = "", query = {} } = service;
  const url = new URL(target.url);
  const needed = url.searchParams.get(needs) ?? "";
  if (needs) url.searchParams.delete(needs);
  for (const [name, value] of Object.entries(query)) url.searchParams.set(name, value);
  const secrets = secretsOf(target);
  return {
    kind,
    name: `${service.title} at ${url.host}`,
    identity: target.url.href,
    isFromConfig,
    secrets,
    spacingMs: service.spacingMs,
    sizeLimit: service.sizeLimit,
    async send(alert, sizeLimit, signal) {
      const reached: string[] = [];
      for (const post of service.posts(alert, sizeLimit, needed)) {
        if (post.name && alert.reached.includes(post.name)) continue;
        const failure = await request({ ...target, url }, post, signal).then(
          (answer) => (isAccepted(answer) ? undefined : refusal(answer, service, url, secrets)),
          failureOf,
        );
        if (failure) throw Object.assign(failure, { reached });
        if (post.name) reached.push(post.name);
      }
    },
  };
}

export function isAccepted({ status }: HttpHead): boolean {
  return status >= 200 && status < 300;
}

/** A GET where there is nothing to post. */
export function request(
  { url, headers, proxy }: HttpTarget,
  post: Post | undefined,
  signal: AbortSignal,
): Promise<HttpAnswer> {
  const body = typeof post?.body === "object" ? JSON.stringify(post.body) : post?.body;
  const type = body === post?.body ? "text/plain" : "application/json";
  const own: HttpHeader[] = post
    ? [["content-type", `${type}; charset=utf-8`], ...(post.headers ?? [])]
    : [];
  // After a yes, a body that never ends must not have the alert sent again.
  const mostBytes = (head: HttpHead): number => (isAccepted(head) ? 0 : MOST_ANSWER_BYTES);
  return exchange({ url, headers: [...own, ...headers], body, mostBytes, signal, proxy });
}

function refusal(
  answer: HttpAnswer,
  { waitAt }: Service,
  url: URL,
  secrets: readonly string[],
): DeliveryError {
  const { status, headers } = answer;
  const text = answer.body.toString();
  // A server may repeat the path, even one that is a plain word.
  const reason = [...secrets, url.pathname]
    .filter(({ length }) => length > 1)
    .flatMap((secret) => [secret, secret.replaceAll("/", "\\/")])
    .reduce((clean, secret) => clean.replaceAll(secret, MASK), text)
    .replace(/<(head|style|script)\b.*?<\/\1>|<\/?[a-z!][^<>]*>/gis, " ");
  const problem = `HTTP ${status} ${oneLine(maskSecrets(reason))}`.trimEnd();
  const kind = FAILURE_KINDS[status] ?? (status >= 500 ? "passing" : "lasting");
  const seconds = waitAt
    ?.split(".")
    .reduce<unknown>(
      (json, key) => (isObject(json) ? json[key] : undefined),
      parseJsonObject(text),
    );
  const failure = new DeliveryError(
    kind,
    kind === "lasting" ? `${problem}; check the URL` : problem,
    kind === "passing" ? readWait(String(seconds ?? headers["retry-after"])) : undefined,
  );
  failure.mayBeAboutAlert = AMBIGUOUS_STATUSES.includes(status);
  return failure;
}

/** Seconds, or a date. */
function readWait(text: string): number | undefined {
  const delayMs = /^\d+(?:\.\d+)?$/.test(text)
    ? Number(text) * 1000
    : /GMT$/.test(text)
      ? Date.parse(text) - Date.now()
      : NaN;
  return Number.isFinite(delayMs) ? Math.max(0, delayMs) : undefined;
}

export function secretsOf({ url, headers }: Omit<HttpTarget, "proxy">): string[] {
  const paths = [url.pathname + url.search, url.pathname].filter((path) => !PLAIN_PATH.test(path));
  const isSecret = ([name]: HttpHeader): boolean => SECRET_NAME.test(name);
  // A token is also found without its "Bearer", or the rest of its URL.
  const tokens = [...headers, ...url.searchParams]
    .filter(isSecret)
    .flatMap(([, value]) => [value, encodeURIComponent(value), value.replace(/^\w+ +/, "")]);
  const pathTokens = url.pathname.split("/").filter((part) => PATH_TOKEN.test(part));
  return [
    url.href,
    ...paths,
    url.password,
    decodeCredential(url.password),
    ...tokens,
    ...pathTokens,
  ];
}
