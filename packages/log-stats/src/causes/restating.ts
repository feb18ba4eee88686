// Tells the names and values that only say again that a record failed or was slow, or when.

/** A `maybe` restates the failure unless many of the other records have the same value. */
type Restates = "yes" | "maybe" | "no";

/** A field restates if any word of its name is one of these, as in `err.type` or `elapsed_ms`. */
const WORDS = {
  level: "levelno levelname lvl loglevel sev severity",
  failure:
    "err error errors errno errmsg exc exception fault failure failed panic stack stacktrace traceback",
  status: "statuscode",
  duration: "duration dur elapsed latency took rt ms msec millis ns nanos seconds secs slow",
  time: "time timestamp ts date datetime realtime monotonic",
};
/** Or if the words of its name end in one of these. */
const ENDINGS = {
  outcome: "rc outcome success succeeded ok reason cause retryable sqlstate resp response",
  "size, which follows the status": "bytes bytes_sent",
  "place in the code, which follows the message": "caller lineno line_number func_name code_file",
  time: "at hour minute second day",
  "id of one request":
    "request_id req_id requestid reqid trace_id traceid span_id spanid correlation_id traceparent",
};
/** Words and endings with other meanings too: `http_status` restates, and `cache_status` may be a cause. */
const AMBIGUOUS_WORDS = "level priority msg message status";
const AMBIGUOUS_ENDINGS = "code result size length stream line func function";
/** Beside these, an ambiguous word has the meaning that restates. */
const QUALIFIERS = {
  response: "http https grpc rpc res resp response reply body content sent sc exit return",
  proxy: "upstream downstream backend origin edge elb target",
  logger: "log logging syslog source src short full raw file",
  form: "name text number num no id class value template",
  wrapper: "attributes attrs context ctx data extra fields meta metadata properties record",
};
/** A setting, as in `timeout=5s`, or an outcome, as in `timeout=true`. */
const SETTINGS_OR_OUTCOMES =
  /(?:^|_)(?:timeout|timed_out|timedout|wait|waited|aborted|cancell?ed)$/;
/** Names that have one of the words above, and are something else. */
const EXCEPTIONS =
  /(?:(?:country|region|area|zip|postal|currency|lang|language|promo|coupon|product|store|carrier)_code|(?:time|date)_(?:zone|format))$/;

const NO_CAUSE = /^(?:|-|null|err|error|errored|fail|failed|failure|fatal|stderr)$/i;
const TIME = /^\d{4}-\d\d-\d\d|^\d\d:\d\d:\d\d/;
/** Their values may be dates, as in `api_version=2024-06-20`. */
const VERSION_NAMES = /version|release|build|revision/i;
const STATUS_OR_LEVEL = /^(?:[1-5](?:\d\d|xx)|warn|warning|crit|critical)$/i;
const FAILURE_WORDS =
  /(?:^|_)(?:err|errors?|errored|fail|failed|failures?|fatal|exception|panic|crash|crashed|timeout|timed_out|slow|[45]xx)(?:_|$)/;

const wordsIn = (...lists: string[]): string[] => lists.join(" ").split(" ");
const namesWith = (words: readonly string[], endings: readonly string[]): RegExp =>
  new RegExp(`(?:^|_)(?:(?:${words.join("|")})_|(?:${[...words, ...endings].join("|")})$)`);
const CERTAIN = namesWith(wordsIn(...Object.values(WORDS)), wordsIn(...Object.values(ENDINGS)));
const AMBIGUOUS = namesWith(wordsIn(AMBIGUOUS_WORDS), wordsIn(AMBIGUOUS_ENDINGS));
const EXPECTED = new Set(wordsIn(AMBIGUOUS_WORDS, AMBIGUOUS_ENDINGS, ...Object.values(QUALIFIERS)));

function snakeCase(text: string): string {
  return text
    .replace(/([a-z\d])([A-Z])/g, "$1_$2")
    .toLowerCase()
    .replace(/[^a-z\d]+/g, "_")
    .replace(/^_|_$/g, "");
}

export function nameRestates(name: string): Restates {
  const words = snakeCase(name);
  if (EXCEPTIONS.test(words)) return "no";
  if (CERTAIN.test(words)) return "yes";
  if (!AMBIGUOUS.test(words)) return SETTINGS_OR_OUTCOMES.test(words) ? "maybe" : "no";
  return words.split("_").every((word) => EXPECTED.has(word)) ? "yes" : "maybe";
}

/** A blank, a bare "error" or a time, which counts as no value at all. */
export function saysNothing(name: string, value: string): boolean {
  return NO_CAUSE.test(value) || (TIME.test(value) && !VERSION_NAMES.test(name));
}

export function valueRestates(name: string, value: string): Restates {
  const byName = nameRestates(name);
  if (byName === "maybe" && STATUS_OR_LEVEL.test(value) && /status|code|result|level/i.test(name))
    return "yes";
  return byName === "no" && FAILURE_WORDS.test(snakeCase(value)) ? "maybe" : byName;
}
