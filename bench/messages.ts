// Some hundred kinds of message. As in real logs, a few make up most lines, and they start in many ways.

export type EventLevel = "debug" | "info" | "warn" | "error" | "fatal";

// # stands for a number, % for an id, @ for an address and & for a subject.
const SUBJECTS = (
  "basket|Invoice #|order %|Customer session|PriceCache|stock.sync|SMTP relay @|Parcel #|voucher|" +
  "Report for Malmö|worker[#]|TLS handshake|Index shard #|Notice board|Marketplace feed|/var/lib/shop/%.db|" +
  "eth0:|Warehouse link|debit note #|Currency table"
).split("|");

const PREDICATES: Record<EventLevel, string> = {
  debug: "fetched # prices for & from the cache|& is valid for # s|entering & with # retries left",
  info:
    "& served|& now holds # items|Sent & to @|& was synced without error|Opened & (attempt #)|" +
    "& closed after # bytes|Starting &|&: # of # done|Received & from @ port #|Checking &... OK",
  warn: "& is # s behind|rate limit is near for &|Retrying &, # left",
  error:
    "& was rejected by the bank|no route to @ for & after # tries|Timeout while waiting for &|" +
    "deadlock on &, transaction # rolled back",
  fatal: "disk is full, # bytes of & left unwritten",
};

/** In an order that mixes subjects and predicates, since the first ones are drawn most. */
export function messagesOf(level: EventLevel): string[] {
  const predicates = PREDICATES[level].split("|");
  return SUBJECTS.flatMap((_, round) =>
    predicates.map((predicate, index) =>
      predicate.replace("&", SUBJECTS[(round + 7 * index) % SUBJECTS.length] ?? ""),
    ),
  );
}
