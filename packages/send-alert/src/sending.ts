import {
  counted,
  Exit,
  type Io,
  MASK,
  type Metric,
  metricMaker,
  reject,
  samplesBy,
  serve,
} from "@pipewright/cli-kit";
import { Courier } from "./courier.ts";
import type { Destination } from "./destinations/destination.ts";
import { mail } from "./destinations/mail.ts";
import { slack } from "./destinations/slack.ts";
import { webhook } from "./destinations/webhook.ts";
import type { AlertOptions } from "./flags.ts";
import { gatherAlerts } from "./gathering/windows.ts";
import { compose, plainText } from "./message.ts";
import { AlertSpool } from "./spool.ts";

/** Input that ends sooner than this shares one round with the backlog. */
const BACKLOG_AFTER_MS = 1000;
/** A shorter password or path would be found in ordinary text. */
const SHORTEST_SECRET = 6;

export async function previewAlerts(options: AlertOptions, io: Io): Promise<number> {
  await gatherAlerts(options, io, 0, (alert) => io.out.text(plainText(compose(alert))));
  return Exit.ok;
}

export async function sendAlerts(options: AlertOptions, io: Io): Promise<number> {
  const destinations = destinationsOf(options, io);
  const secrets = destinations
    .flatMap((each) => each.secrets)
    .filter(({ length }) => length >= SHORTEST_SECRET);
  const redact = (text: string): string =>
    secrets.reduce((clean, secret) => clean.replaceAll(secret, MASK), text);
  const couriers = destinations.map(
    (each) =>
      new Courier(each, new AlertSpool(each, options.spool, redact, io), redact, options, io),
  );
  let records = 0;
  if (options.listen)
    await serve(
      options.listen,
      io,
      () => metricsOf(couriers, records),
      () => couriers.every(({ failedRounds }) => failedRounds === 0),
    );

  const deliver = (): Promise<unknown> => Promise.all(couriers.map((courier) => courier.deliver()));
  let timer = setTimeout(deliver, BACKLOG_AFTER_MS);
  await gatherAlerts(
    options,
    io,
    Math.max(...destinations.map(({ spacingMs }) => spacingMs)),
    (alert) => {
      records += alert.total;
      for (const { spool } of couriers) spool.add(alert);
      clearTimeout(timer);
      timer = setTimeout(deliver);
    },
  );
  clearTimeout(timer);
  await deliver();
  const status = Math.max(...couriers.map((courier) => account(courier, io)));
  // Also where some recipients were refused: the same input again would only repeat it to the others.
  return options.allowSpooled ? Exit.ok : status;
}

function destinationsOf(options: AlertOptions, io: Io): Destination[] {
  const recipients = [...new Set(options.mailTo.flat())];
  if (recipients.length > 0 && !options.smtp)
    reject("--mail-to needs a server; give --smtp smtp://HOST");
  if (recipients.length === 0 && io.sourceOf("smtp") === "command line")
    reject("--smtp needs --mail-to");
  const destinations = [
    options.slack && slack(options.slack),
    options.webhook && webhook(options.webhook, options.header),
    options.smtp && recipients.length > 0 ? mail(options.smtp, recipients, options) : undefined,
  ].filter((destination) => destination !== undefined);
  if (destinations.length === 0)
    reject(
      "there is no destination; give --slack, --webhook or --mail-to, or set one in the config",
    );
  return destinations;
}

/** Says what is left, and gives the exit status for that. */
function account(
  { destination, spool, isBehind, hasLostRecipients }: Courier,
  { messages }: Io,
): number {
  const others = spool.countForOthers();
  if (others > 0)
    messages.warn(
      `${spool.folder} also has ${counted(others, "alert")} for another ${destination.kind} address; if that was wrong, send them here with --spool ${spool.folder}`,
    );
  if (spool.unsavedCount > 0)
    messages.error(
      `lost ${counted(spool.unsavedCount, "alert")} for ${destination.name}: ${spool.problem}`,
    );
  else if (isBehind)
    messages.warn(
      `kept ${counted(spool.names().length, "alert")} for ${destination.name} in ${spool.folder}, for the next run`,
    );
  return isBehind || hasLostRecipients ? Exit.no : Exit.ok;
}

function metricsOf(couriers: readonly Courier[], records: number): Metric[] {
  const metric = metricMaker("send-alert");
  const labelsOf = ({ destination }: Courier): Record<string, string> => ({
    destination: destination.kind,
  });
  return [
    metric("counter", "records_total", "Records that were put into alerts.", records),
    metric(
      "counter",
      "tries_total",
      "Tries to deliver an alert, by their result.",
      couriers.flatMap((courier) => samplesBy("result", courier.counts, labelsOf(courier))),
    ),
    metric(
      "gauge",
      "spooled_alerts",
      "Alerts that have yet to be delivered.",
      couriers.map((courier) => ({
        labels: labelsOf(courier),
        value: courier.spool.names().length,
      })),
    ),
  ];
}
