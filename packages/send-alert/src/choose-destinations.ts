import { type Io, reject } from "@pipewright/cli-kit";
import type { Destination } from "./destinations/destination.ts";
import { httpDestination } from "./destinations/http.ts";
import { mail } from "./destinations/mail.ts";
import { SERVICE_KINDS, type ServiceKind } from "./destinations/services.ts";
import type { AlertOptions } from "./flags.ts";

/** The options that say where alerts go, and how they get there. */
export const DESTINATION_KEYS = [
  ...SERVICE_KINDS,
  ...(["header", "mailTo", "smtp", "mailFrom", "proxy"] as const),
];

/** Those that the options name in full. There may be none. */
export function destinationsOf(
  options: AlertOptions,
  io: Pick<Io, "sourceOf" | "messages">,
): Destination[] {
  const { proxy, header, smtp } = options;
  const isFromConfig = (key: string): boolean => io.sourceOf(key) === "config file";
  const urlsOf = (kind: ServiceKind): URL[] => {
    const isTyped = io.sourceOf(kind) === "command line";
    const [given, last] = [options[kind], options[kind].at(-1)];
    if (isTyped && last && given.filter(Boolean).length > 1)
      io.messages.warnOnce(
        kind,
        `only the last --${kind} counts; to send to several, make ${kind} a list in the config`,
      );
    const urls = (isTyped ? [last] : given).filter((url) => url !== undefined);
    return urls.filter((url, index) => urls.findIndex(({ href }) => href === url.href) === index);
  };
  // A header may be a token, which must not go to a second service.
  const takesHeaders = urlsOf("webhook").length > 0 ? "webhook" : "ntfy";
  const destinations = SERVICE_KINDS.flatMap((kind) =>
    urlsOf(kind).map((url) =>
      httpDestination(
        kind,
        { url, proxy, headers: kind === takesHeaders ? header : [] },
        isFromConfig(kind),
      ),
    ),
  );
  const recipients = options.mailTo;
  if (smtp && recipients.length > 0)
    destinations.push(mail(smtp, recipients, options, isFromConfig("mailTo")));
  return destinations;
}

export function checkDestinations(
  destinations: readonly Destination[],
  options: AlertOptions,
  io: Io,
): void {
  const hasRecipients = options.mailTo.length > 0;
  if (hasRecipients && !options.smtp) reject("--mail-to needs a server; give --smtp smtp://HOST");
  if (!hasRecipients && io.sourceOf("smtp") === "command line") reject("--smtp needs --mail-to");
  if (destinations.length === 0)
    reject(
      "there is no destination; give --slack, --webhook, --mail-to or the like, or set one in the config",
    );
}
