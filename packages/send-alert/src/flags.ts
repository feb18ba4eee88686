import {
  countWithin,
  defineCommand,
  duration,
  type Flag,
  file,
  folder,
  group,
  httpHeader,
  listed,
  listenFlag,
  type Options,
  option,
  proxyFlag,
  repeated,
  repeatedList,
  text,
  timerLength,
  toggle,
} from "@pipewright/cli-kit";
import { inputFlags } from "@pipewright/log-records";
import { mailAddresses, mailSender, smtpUrl, webhookUrl } from "./destinations/addresses.ts";
import { SERVICES, type Service, type ServiceKind } from "./destinations/services.ts";

function service(kind: ServiceKind, help: string, variable?: string): Flag<(URL | undefined)[]> {
  const { needs }: Service = SERVICES[kind];
  return listed(webhookUrl(needs), { help, variable, secret: true, negated: "" });
}

export const command = defineCommand({
  name: "send-alert",
  summary: "send standard input to a chat, a pager, a webhook or mail",
  operands: "",
  description: [
    "Gathers standard input until its end, or for --window on a live stream, and sends it as one " +
      "message to each destination. Empty input sends nothing. Repeats fold into a count, a storm is " +
      "cut to fit and says what it left out, and JSON log records are shown as readable lines. " +
      "Passwords, tokens and private keys are masked. In a config file, each URL may be a list.",
    "An alert stays in the spool until it has been delivered. The next run sends what is there " +
      "first, even with no input.",
  ],
  examples: [
    ['tail -F app.log | filter-logs | send-alert --slack "$URL"', "Post errors as they happen"],
    ["df -h | send-alert --mail-to ops@example.com --smtp smtp://localhost", "Mail a report"],
    [
      'filter-logs app.log | send-alert --cooldown 1h --ntfy "$URL"',
      "Tell each error once an hour",
    ],
    ["send-alert --config config.yaml </dev/null", "Send only what waits in the spool"],
    ["filter-logs app.log | send-alert --dry-run", "See what would be sent"],
  ],
  exitStatuses: {
    0: "All was delivered, or there was nothing to send. With --allow-spooled, this stands for 1 too",
    1: "An alert waits in the spool, or the mail server refused some of the recipients for good",
    2: "The usage or the config was wrong, or an alert could be neither sent nor kept",
  },
  flags: {
    ...group("Destinations", {
      slack: service(
        "slack",
        "Post to this incoming webhook of Slack or Mattermost",
        "SLACK_WEBHOOK",
      ),
      discord: service("discord", "Post to this webhook of Discord"),
      teams: service("teams", "Post a card to this workflow of Microsoft Teams"),
      ntfy: service("ntfy", "Publish to this topic of ntfy"),
      telegram: service("telegram", "Send to a Telegram bot's sendMessage URL, with ?chat_id=ID"),
      pagerduty: service(
        "pagerduty",
        "Open incidents at PagerDuty's URL for events, with ?routing_key=KEY",
      ),
      webhook: service("webhook", "Post JSON to this URL"),
      header: repeated(httpHeader, {
        short: "H",
        help: "Send this header to --webhook, or else to --ntfy, written 'NAME: VALUE'",
        secret: true,
      }),
      mailTo: repeatedList(mailAddresses, { help: "Send mail to this address", negated: "" }),
      smtp: option(smtpUrl, {
        help: "The mail server: smtp://[USER:PASSWORD@]HOST[:PORT], or smtps:// for TLS from the start",
        secret: true,
      }),
      mailFrom: option(mailSender, {
        help: "The sender, in place of pipewright@ and this host's name",
      }),
    }),
    ...group("The message", {
      subject: option(text("TEXT"), { short: "s", help: "Its heading" }),
      window: option(timerLength, {
        help: "On a live stream, gather this long after the first line",
        default: "10s",
      }),
      cooldown: option(duration, {
        help: "Tell each kind of error once in this time, and then what was held back",
        negated: "0",
      }),
      redact: toggle({
        help: "Mask passwords, tokens and private keys; --no-redact turns this off",
        default: "true",
      }),
      encoding: inputFlags.encoding,
      maxLine: inputFlags.maxLine,
      dryRun: toggle({
        short: "n",
        help: "Print the message, and send nothing",
        scope: "command line",
      }),
    }),
    ...group("Delivery", {
      retries: option(countWithin(0, 100), {
        help: "Extra tries after a network error, 429 or 5xx",
        default: "3",
      }),
      retryDelay: option(duration, {
        help: "The wait before the first of them, which doubles",
        default: "1s",
      }),
      timeout: option(timerLength, { help: "Time for each try", default: "10s" }),
      spool: option(folder, {
        help: "Keep undelivered alerts here, for whichever destination of their kind is named next",
      }),
      fallback: option(file, {
        help: "Remember the config's destinations in FILE, and use them while the config is wrong",
      }),
      heartbeat: option(webhookUrl(), {
        help: "Call this URL after each run that leaves nothing stuck",
        secret: true,
        negated: "",
      }),
      proxy: proxyFlag,
      allowSpooled: toggle({ help: "Exit with 0 also when an alert waits in the spool" }),
      listen: listenFlag,
    }),
  },
});

export type AlertOptions = Options<typeof command.flags>;
