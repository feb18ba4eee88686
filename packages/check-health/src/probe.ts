import {
  describeNetworkError,
  exchange,
  formatSize,
  type HttpAnswer,
  type HttpHead,
  listChoices,
  timedOutAfter,
} from "@pipewright/cli-kit";
import { TimeoutError, timeout } from "@pipewright/pool";
import { contentOf, hasText, MOST_BODY_BYTES } from "./body.ts";
import type { Check } from "./check.ts";

export interface Probe {
  readonly startedAt: Date;
  readonly durationMs: number;
  readonly code: number | undefined;
  /** Undefined if all was as expected. */
  readonly error: string | undefined;
  /** The earliest, where a redirect led past several certificates. */
  readonly certificateExpiresAt: number | undefined;
}

const REDIRECTS = [301, 302, 303, 307, 308];

/** Requests a check's URL once. It never throws. */
export async function probe(check: Check): Promise<Probe> {
  const [startedAt, start] = [new Date(), performance.now()];
  let code: number | undefined;
  let certificateExpiresAt: number | undefined;
  const mostBytes = (head: HttpHead): number => {
    code = head.status;
    if (head.certificateExpiresAt !== undefined)
      certificateExpiresAt = Math.min(head.certificateExpiresAt, certificateExpiresAt ?? Infinity);
    return MOST_BODY_BYTES;
  };

  const follow = async (signal: AbortSignal): Promise<string | undefined> => {
    for (let [url, redirects] = [check.url, 0]; ; redirects++) {
      code = undefined;
      const headers = isSameSite(check.url, url) ? check.headers : [];
      const answer = await exchange({ url, headers, mostBytes, signal, proxy: check.proxy });
      const { location } = answer.headers;
      const isDetour = REDIRECTS.includes(answer.status) && !isExpected(answer.status, check);
      if (!isDetour || location === undefined || check.maxRedirects === 0)
        return judge(answer, check);
      if (redirects === check.maxRedirects) return `more than ${redirects} redirects`;
      const next = escapeBytes(location);
      if (!URL.canParse(next, url.href)) return "redirected to something that is no URL";
      url = new URL(next, url);
      if (isSameSite(check.url, url) && !url.username && !url.password)
        [url.username, url.password] = [check.url.username, check.url.password];
      if (!/^https?:$/.test(url.protocol))
        return "redirected to something other than http or https";
    }
  };
  const error = await timeout(check.timeoutMs)
    .run(follow)
    .catch((cause: unknown) =>
      cause instanceof TimeoutError ? timedOutAfter(check.timeoutMs) : describeNetworkError(cause),
    );
  return { startedAt, durationMs: performance.now() - start, code, error, certificateExpiresAt };
}

/** Node reads a header as Latin-1, and the URL parser would encode each of its bytes once more. */
function escapeBytes(location: string): string {
  return location.replace(
    /[\x80-\xff]/g,
    (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

/** Headers and the password are secrets, so they follow a redirect only within its origin, or from http to https. */
function isSameSite(from: URL, to: URL): boolean {
  return from.origin === to.origin || (from.host === to.host && to.protocol === "https:");
}

function isExpected(status: number, { statuses }: Check): boolean {
  return statuses.includes(String(status)) || statuses.includes(`${Math.floor(status / 100)}xx`);
}

async function judge(answer: HttpAnswer, check: Check): Promise<string | undefined> {
  const { status, headers, body } = answer;
  if (!isExpected(status, check))
    return `HTTP ${status}, where ${listChoices(check.statuses)} was expected`;
  if (check.body === undefined) return undefined;
  const content = await contentOf(answer);
  if (hasText(content, headers["content-type"], check.body)) return undefined;
  const isCut = Math.max(body.length, content.length) === MOST_BODY_BYTES;
  const part = isCut ? `first ${formatSize(MOST_BODY_BYTES)} of the ` : "";
  return `the ${part}body does not have ${JSON.stringify(check.body)}`;
}
