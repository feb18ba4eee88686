import {
  countWithin,
  defineCommand,
  duration,
  folder,
  group,
  httpHeader,
  listenFlag,
  type Options,
  option,
  repeated,
  text,
  timerLength,
  toggle,
} from "@pipewright/cli-kit";
import { inputFlags } from "@pipewright/log-records";
import { mailAddresses, mailSender, smtpUrl, webhookUrl } from "./destinations/addresses.ts";

export const command = defineCommand({
  name: "send-alert",
  summary: "send standard input to Slack, a webhook or mail",
  operands: "",
  description: [
    "Gathers standard input until its end, or for --window on a live stream, and sends it as one " +
      "message to each destination. Empty input sends nothing. Repeats fold into a count, a storm is " +
      "cut to fit and says what it left out, and JSON log records are shown as readable lines.",
    "An alert stays in the spool until it has been delivered. The next run sends what is there " +
      "first, even with no input.",
  ],
  examples: [
    ['tail -F app.log | filter-logs | send-alert --slack "$URL"', "Post errors as they happen"],
    ["df -h | send-alert --mail-to ops@example.com --smtp smtp://localhost", "Mail a report"],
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
      slack: option(webhookUrl, {
        help: "Post to this incoming webhook of Slack",
        variable: "SLACK_WEBHOOK",
        secret: true,
        negated: "",
      }),
      webhook: option(webhookUrl, { help: "Post JSON to this URL", secret: true, negated: "" }),
      header: repeated(httpHeader, {
        short: "H",
        help: "Send this header to --webhook, written 'NAME: VALUE'",
        secret: true,
      }),
      mailTo: repeated(mailAddresses, { help: "Send mail to this address", negated: "" }),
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
      allowSpooled: toggle({ help: "Exit with 0 also when an alert waits in the spool" }),
      listen: listenFlag,
    }),
  },
});

export type AlertOptions = Options<typeof command.flags>;
