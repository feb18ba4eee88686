import {
  type ConfigEntry,
  checkHeader,
  countWithin,
  duration,
  type HttpHeader,
  listOf,
  MASK,
  maskUrl,
  type ProxyChoice,
  parseHttpUrl,
  readEach,
  record,
  reject,
  scalar,
  text,
  timerLength,
} from "@pipewright/cli-kit";

export interface Check {
  readonly name: string;
  readonly url: URL;
  /** As it was given, but without its secrets. */
  readonly shownUrl: string;
  readonly intervalMs: number;
  readonly timeoutMs: number;
  readonly failures: number;
  readonly successes: number;
  /** Zero for no reminders. */
  readonly remindMs: number;
  /** Zero for no warning. */
  readonly certDays: number;
  readonly proxy: ProxyChoice;
  readonly headers: readonly HttpHeader[];
  /** Such as `200` or `2xx`. */
  readonly statuses: readonly string[];
  readonly body: string | undefined;
  readonly maxRedirects: number;
}

/** A URL, with what the config file says about it. */
export type Target = Pick<Check, "name" | "url" | "shownUrl"> & Partial<Check>;

const LONGEST_SHOWN = 200;

export const failureCount = countWithin(1, 10_000);
export const dayCount = countWithin(0, 10_000);
export const redirectCount = countWithin(0, 20);

export const statusList = listOf("CODES", {
  name: "CODE",
  parse: (value) =>
    /^[2-5](?:\d\d|xx)$/i.test(value)
      ? value.toLowerCase()
      : reject(`"${value}" is not an HTTP status; write it like 200, 401 or 3xx`),
});

export function targetOf(given: string): Target {
  const url = parseHttpUrl(given) ?? refuseUrl(given);
  // The parser has escaped the password, so that the mask surely covers it.
  const shownUrl = maskUrl(url.username || url.password ? url.href : given.trim());
  return { name: shownUrl, url, shownUrl };
}

/** In what is no URL, a password may be anything between a colon and the last @. */
function refuseUrl(given: string): never {
  const at = given.lastIndexOf("@");
  const [user] = /^(?:\s*\w+:\/+)?[^:]*:(?!\/\/)/.exec(given.slice(0, Math.max(0, at))) ?? [];
  const shown = maskUrl((user ? user + MASK + given.slice(at) : given).slice(0, LONGEST_SHOWN));
  return reject(`"${shown}" is not a URL; write it like https://example.com/health`);
}

const readCheck = record({
  name: scalar(text("NAME")),
  url: scalar({ name: "URL", parse: targetOf }),
  interval: scalar(timerLength),
  timeout: scalar(timerLength),
  failures: scalar(failureCount),
  successes: scalar(failureCount),
  remind: scalar(duration),
  certDays: scalar(dayCount),
  headers: (map: ConfigEntry) =>
    readEach(map.members, ([name, entry]) =>
      scalar({ name, parse: (value) => checkHeader(name, value) })(entry),
    ),
  expectStatus: scalar(statusList),
  expectBody: scalar(text("TEXT")),
  maxRedirects: scalar(redirectCount),
});

export function readChecks(list: ConfigEntry): Target[] {
  const names = new Set<string>();
  return readEach(list.items, (item) => {
    if (typeof item.value === "string") return scalar({ name: "URL", parse: targetOf })(item);
    const keys = readCheck(item);
    const target = keys.url ?? item.fail('this check needs "url"');
    if (keys.name && names.has(keys.name)) item.fail(`two checks are named "${keys.name}"`);
    if (keys.name) names.add(keys.name);
    return {
      ...target,
      name: keys.name ?? target.name,
      intervalMs: keys.interval,
      timeoutMs: keys.timeout,
      failures: keys.failures,
      successes: keys.successes,
      remindMs: keys.remind,
      certDays: keys.certDays,
      headers: keys.headers,
      statuses: keys.expectStatus,
      body: keys.expectBody,
      maxRedirects: keys.maxRedirects,
    };
  });
}
