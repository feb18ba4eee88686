// What a made-up web shop logs, before it is written in any layout.

import { type EventLevel, messagesOf } from "./messages.ts";

export interface LogEvent {
  readonly time: Date;
  readonly level: EventLevel;
  readonly service: string;
  readonly thread: string;
  readonly message: string;
  readonly client: string;
  readonly path: string;
  readonly status: number;
  readonly durationMs: number;
  readonly trace: string;
}

/** Each level's share of the events, as a running total. */
const SHARES: readonly (readonly [EventLevel, upTo: number])[] = [
  ["debug", 0.15],
  ["info", 0.92],
  ["warn", 0.98],
  ["error", 0.999],
  ["fatal", 1],
];

const MESSAGES = new Map(SHARES.map(([level]) => [level, messagesOf(level)]));
const SERVICES = ["web", "stock", "payments", "accounts", "shipping"];
const THREADS = ["main", "http-exec-3", "http-exec-12", "scheduler-1", "pool-2-thread-7"];
const PATHS = ["/", "/basket", "/checkout", "/products/search", "/account/orders", "/status"];

export function isError({ level }: LogEvent): boolean {
  return level === "error" || level === "fatal";
}

/** The same events on every run. */
export function* makeEvents(count: number): Generator<LogEvent> {
  let state = 1;
  const random = (): number => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
  const below = (limit: number): number => Math.floor(random() * limit);
  const pick = <T>(items: readonly T[]): T => items[below(items.length)] as T;
  // By Zipf's law: the second is half as likely as the first, the third a third, and so on.
  const pickByRank = (items: readonly string[]): string =>
    items[Math.floor((items.length + 1) ** random()) - 1] ?? "";
  const id = (): string => (2 ** 31 + below(2 ** 31)).toString(16);
  const address = (): string => `10.${below(4)}.${below(256)}.${below(256)}`;
  const fillIn = (sign: string): string =>
    sign === "#" ? String(below(10 ** (1 + below(5)))) : sign === "%" ? id() : address();

  for (let [made, clock] = [0, Date.UTC(2026, 4, 1)]; made < count; made++) {
    const draw = random();
    const level = SHARES.find(([, upTo]) => draw <= upTo)?.[0] ?? "info";
    const statuses = { debug: [200], info: [200, 200, 204, 302], warn: [404, 429] };
    clock += below(60);
    yield {
      time: new Date(clock),
      level,
      service: pick(SERVICES),
      thread: pick(THREADS),
      message: pickByRank(MESSAGES.get(level) ?? []).replace(/[#%@]/g, fillIn),
      client: address(),
      path: pick(PATHS),
      status: pick(level === "error" || level === "fatal" ? [500, 504] : statuses[level]),
      durationMs: Math.ceil(2 ** (4 * (random() + random() + random()))),
      trace: id() + id(),
    };
  }
}
