import { isError, type LogEvent } from "./events.ts";

export interface Layout {
  write(event: LogEvent): string;
  /** The regex that one would give grep to find the first line of each error. */
  readonly errors: string;
}

const PINO_LEVELS = { debug: 20, info: 30, warn: 40, error: 50, fatal: 60 };
const SYSLOG_SEVERITIES = { debug: 7, info: 6, warn: 4, error: 3, fatal: 2 };
const STACK = [
  "java.lang.IllegalStateException: the order was already closed",
  ...Array.from({ length: 12 }, (_, n) => `\tat shop.orders.Step${n}.run(Step${n}.java:${n + 20})`),
].join("\n");

function pairs({ path, status, durationMs, trace }: LogEvent): string {
  return `path=${path} status=${status} duration=${durationMs}ms trace_id=${trace}`;
}

function text(event: LogEvent): string {
  const { time, level, service, message } = event;
  return `${time.toISOString()} ${level.toUpperCase()} ${service}: ${message} ${pairs(event)}`;
}

function fields({ service, message, path, status, durationMs, trace }: LogEvent): object {
  return { service, msg: message, path, status, duration_ms: durationMs, trace_id: trace };
}

function log4j(event: LogEvent): string {
  const time = event.time.toISOString().replace("T", " ").replace(".", ",").slice(0, -1);
  const header = `${time} [${event.thread}] ${event.level.toUpperCase().padEnd(5)} shop.${event.service}.Handler`;
  return `${header} - ${event.message} ${pairs(event)}${isError(event) ? `\n${STACK}` : ""}`;
}

function access({ client, time, path, status, durationMs }: LogEvent): string {
  const [, day, month, year, clock] = time.toUTCString().split(" ");
  const request = `"GET ${path} HTTP/1.1" ${status} ${durationMs * 7}`;
  return `${client} - - [${day}/${month}/${year}:${clock} +0000] ${request} "-" "Mozilla/5.0 (X11; Linux x86_64) Firefox/140.0"`;
}

function syslog(event: LogEvent): string {
  const priority = 128 + SYSLOG_SEVERITIES[event.level];
  return `<${priority}>1 ${event.time.toISOString()} web1 ${event.service} 812 - - ${event.message} ${pairs(event)}`;
}

function syslogFile({ time, level, service, message, durationMs }: LogEvent): string {
  const [, day = "", month, , clock] = time.toUTCString().split(" ");
  const label = level === "error" || level === "fatal" ? `${level}: ` : "";
  return `${month} ${day.replace(/^0/, " ")} ${clock} web1 ${service}[${900 + durationMs}]: ${label}${message}`;
}

function logcat({ time, level, service, message, durationMs }: LogEvent): string {
  const clock = time.toISOString().slice(5, -1).replace("T", " ");
  return `${clock}  1702 ${String(900 + durationMs).padStart(5)} ${level[0]?.toUpperCase()} ${service}: ${message}`;
}

function apacheError({ time, level, client, message, durationMs }: LogEvent): string {
  const [weekday = "", day, month, year, clock] = time.toUTCString().split(/,? /);
  const header = `[${weekday} ${month} ${day} ${clock}.000000 ${year}] [core:${level === "fatal" ? "crit" : level}]`;
  return `${header} [pid ${900 + durationMs}] [client ${client}:50112] ${message}`;
}

const TEXT_ERRORS = " (ERROR|FATAL) ";
const JSON_ERRORS = '"level":"(error|fatal)"';

export const LAYOUTS = {
  text: { write: text, errors: TEXT_ERRORS },
  json: {
    write: (event) => JSON.stringify({ time: event.time, level: event.level, ...fields(event) }),
    errors: JSON_ERRORS,
  },
  logfmt: {
    write: (event) =>
      `time=${event.time.toISOString()} level=${event.level} service=${event.service} msg="${event.message}" ${pairs(event)}`,
    errors: "level=(error|fatal)",
  },
  pino: {
    write: (event) =>
      JSON.stringify({ level: PINO_LEVELS[event.level], time: +event.time, ...fields(event) }),
    errors: '"level":[56]0',
  },
  "json-level-last": {
    write: (event) => JSON.stringify({ ...fields(event), time: event.time, level: event.level }),
    errors: JSON_ERRORS,
  },
  log4j: { write: log4j, errors: TEXT_ERRORS },
  syslog: { write: syslog, errors: "^<13[01]>" },
  "syslog-file": { write: syslogFile, errors: ": (error|fatal): " },
  logcat: { write: logcat, errors: " [EF] " },
  "apache-error": { write: apacheError, errors: "core:(error|crit)" },
  access: { write: access, errors: '" 5[0-9][0-9] ' },
  compose: {
    write: (event) => `${`${event.service}-1`.padEnd(11)} | ${text(event)}`,
    errors: TEXT_ERRORS,
  },
  docker: {
    write: (event) =>
      JSON.stringify({ log: `${text(event)}\n`, stream: "stdout", time: event.time }),
    errors: TEXT_ERRORS,
  },
} satisfies Record<string, Layout>;

export type LayoutName = keyof typeof LAYOUTS;

/** Those that every job is raced on. */
export const VARIED_LAYOUTS: readonly LayoutName[] = [
  "log4j",
  "syslog-file",
  "logcat",
  "apache-error",
];
