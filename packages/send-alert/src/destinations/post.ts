import { decodeCredential, exchange, type Header, type HttpHead } from "@pipewright/cli-kit";
import { Failure } from "./destination.ts";

const MOST_ANSWER_BYTES = 1024;
const ABOUT_THE_MESSAGE = [400, 413, 422];
const SECRET_NAME = /auth|token|key|secret|cookie|pass|sig/i;
/** Too long to be a word. */
const PATH_TOKEN = /^[\w:-]{20,}$/;

export async function postJson(
  url: URL,
  extra: readonly Header[],
  payload: object,
  signal: AbortSignal,
): Promise<void> {
  const headers: Header[] = [["content-type", "application/json; charset=utf-8"], ...extra];
  const isAccepted = ({ status }: HttpHead): boolean => status >= 200 && status < 300;
  // After a yes, a body that never ends must not have the alert sent again.
  const mostBytes = (head: HttpHead): number => (isAccepted(head) ? 0 : MOST_ANSWER_BYTES);
  const answer = await exchange({ url, headers, body: JSON.stringify(payload), mostBytes, signal });
  if (isAccepted(answer)) return;

  const { status } = answer;
  // Slack answers with one word, such as no_service. Other servers may repeat the path.
  const word = answer.body.toString().trim();
  const problem = `HTTP ${status}${/^[a-z]+(?:_[a-z]+){1,6}$/.test(word) ? ` ${word}` : ""}`;
  if (status === 408 || status === 429 || status >= 500)
    throw new Failure("passing", problem, readRetryAfter(answer.headers["retry-after"]));
  if (ABOUT_THE_MESSAGE.includes(status)) throw new Failure("own", problem);
  throw new Failure("lasting", `${problem}; check the URL`);
}

/** Seconds, or a date. */
function readRetryAfter(text = ""): number | undefined {
  const delayMs = /^\d+(?:\.\d+)?$/.test(text)
    ? Number(text) * 1000
    : /GMT$/.test(text)
      ? Date.parse(text) - Date.now()
      : NaN;
  return Number.isFinite(delayMs) ? Math.max(0, delayMs) : undefined;
}

export function secretsOf(url: URL, headers: readonly Header[] = []): string[] {
  const parts = [
    url.href,
    url.pathname + url.search,
    url.pathname,
    url.password,
    decodeCredential(url.password),
  ];
  const isSecret = ([name]: Header): boolean => SECRET_NAME.test(name);
  // A token is also found without its "Bearer", or the rest of its URL.
  const tokens = [...headers, ...url.searchParams]
    .filter(isSecret)
    .flatMap(([, value]) => [value, encodeURIComponent(value), value.replace(/^\w+ +/, "")]);
  const pathTokens = url.pathname.split("/").filter((part) => PATH_TOKEN.test(part));
  return [...parts, ...tokens, ...pathTokens];
}
