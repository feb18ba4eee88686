import {
  countWithin,
  defineCommand,
  duration,
  file,
  group,
  httpHeader,
  listenFlag,
  type Options,
  option,
  proxyFlag,
  repeated,
  text,
  timerLength,
  toggle,
} from "@pipewright/cli-kit";
import { dayCount, failureCount, readChecks, redirectCount, statusList } from "./check.ts";

export const command = defineCommand({
  name: "check-health",
  summary: "check URLs, and print a log record for each",
  operands: "[URL...]",
  description: [
    "Requests all URLs at once, and prints one JSON log record for each check: time, level, message, " +
      "name, url, status (up or down), code, duration_ms, error, cert_days_left, event and outage_ms.",
    'With no URL, it runs the "checks:" of its section in the config file, or else reads one URL a line ' +
      "from standard input. An argument may also be the name of such a check, or - for standard input.",
  ],
  examples: [
    ["check-health https://example.com/health", "Check once"],
    ["check-health <urls.txt | filter-logs -o pretty", "See which of many are down"],
    ['check-health --failures 30 "$URL" && echo live', "Wait for a deployment to come up"],
    ['check-health --every 30s --failures 2 --changes "$URL" | send-alert', "Hear of outages"],
  ],
  sections: {
    Checks: [
      'Each item of "checks:" has "url", and may have "name", "interval" (its own --every), "timeout", ' +
        '"failures", "successes", "remind", "cert_days", "headers" (a map), "expect_status", "expect_body" and "max_redirects".',
    ],
  },
  exitStatuses: {
    0: "All are up",
    1: "At least one is down",
    2: "The usage or the config was wrong, or a line of the input was no URL",
  },
  flags: {
    ...group("Each check", {
      timeout: option(timerLength, {
        help: "Time for the whole check, with redirects and the body",
        default: "5s",
      }),
      header: repeated(httpHeader, {
        short: "H",
        help: "Send this header, written 'NAME: VALUE'",
        secret: true,
      }),
      expectStatus: option(statusList, {
        help: "The statuses that are up, such as 200,401 or 2xx,3xx",
        default: "2xx",
      }),
      expectBody: option(text("TEXT"), {
        help: "Up only if the first 1M of the body has this text",
      }),
      maxRedirects: option(redirectCount, { help: "Follow up to N redirects", default: "5" }),
      failures: option(failureCount, {
        help: "Say down only after N failures in a row",
        default: "1",
      }),
      successes: option(failureCount, {
        help: "Say up again only after N good answers in a row",
        default: "1",
      }),
      remind: option(duration, {
        help: "Bring up a check that stays down this often",
        negated: "0",
      }),
      certDays: option(dayCount, { help: "Warn once when a certificate ends within N days" }),
      proxy: proxyFlag,
      retryDelay: option(duration, {
        help: "Without --every or --state, the time between the tries of --failures",
        default: "1s",
      }),
    }),
    ...group("Running", {
      every: option(
        {
          ...timerLength,
          parse: (value) => (value === "0" ? undefined : timerLength.parse(value)),
        },
        { help: "Keep checking, this often", negated: "0" },
      ),
      changes: toggle({
        help: "Print only changes of status, starting from up, and reminders and warnings",
      }),
      state: option(file, { help: "Keep each check's state in FILE, across runs and restarts" }),
      jobs: option(countWithin(1, 1000), {
        short: "P",
        help: "Run up to N checks at once",
        default: "256",
      }),
      listen: listenFlag,
    }),
  },
  table: { key: "checks", secrets: ["headers"], read: readChecks },
});

export type HealthOptions = Options<typeof command.flags>;
