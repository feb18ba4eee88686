import { SCALES, type Scale } from "./levels.ts";

/** Of several keys for one role the lowest rank wins, and of equals the first in the line. */
export interface RankedKey {
  readonly rank: number;
}

export interface LevelKey extends RankedKey {
  /** How a number under this key is read. */
  readonly scale: Scale;
}

/** Keys, and the keys of the objects in which the dotted ones may be nested. */
export interface KeySet<K> {
  readonly keys: ReadonlyMap<string, K>;
  readonly parents: ReadonlySet<string>;
}

/** The names given by --level-key, --time-key and --message-key. */
export interface KeyOverrides {
  readonly levelKey?: string | undefined;
  readonly timeKey?: string | undefined;
  readonly messageKey?: string | undefined;
}

// These ranges do not overlap, so one key can carry any of them.
const PINO_OR_MONOLOG: Scale = [...SCALES.pino, ...SCALES.monolog];
const SYSLOG_OR_GOOGLE: Scale = [...SCALES.syslog, ...SCALES.google];
export const ANY_SCALE: Scale = [...SCALES.syslog, ...PINO_OR_MONOLOG];

// A name in lower case also stands for its capitalised and all-capitals spellings.
// A dotted name finds a literal key or a nested one.
const LEVEL_KEYS: readonly (readonly [rank: number, scale: Scale, names: string])[] = [
  [0, PINO_OR_MONOLOG, "level lvl loglevel log_level logLevel LogLevel log.level @level @l"],
  [0, SCALES.none, "levelname level_name levelName severityText SeverityText severity_text"],
  [1, SYSLOG_OR_GOOGLE, "severity error_severity"],
  [1, SCALES.otel, "severityNumber SeverityNumber severity_number"],
  [1, SCALES.python, "levelno"],
  [2, SCALES.syslog, "PRIORITY"],
  // MongoDB's and zap's short keys.
  [3, SCALES.none, "s L"],
];

/** In order of rank. */
const TIME_KEYS = [
  "time timestamp @timestamp ts @t timeStamp TimeStamp __REALTIME_TIMESTAMP",
  "timeUnixNano time_unix_nano asctime datetime time_iso8601 time_local timeMillis instant eventTime",
  "t t.$date date observedTimeUnixNano observed_timestamp",
  "start_time startTime event_time log_time created_at createdAt unixTime",
];
/** The keys of the last row say more than when the record was written, so they stay fields too. */
export const KEPT_TIME_RANK = TIME_KEYS.length;

const MESSAGE_KEYS = [
  "msg message @message @m short_message RenderedMessage",
  "@mt MessageTemplate body body.stringValue textPayload",
  "event",
];

export function spellingsOf(names: string): string[] {
  return names.split(" ").flatMap((name) => {
    if (name !== name.toLowerCase()) return [name];
    return [name, name.charAt(0).toUpperCase() + name.slice(1), name.toUpperCase()];
  });
}

/** `a` and `a.b` for `a.b.c`: the keys of the objects in which a dotted name may be nested. */
export function parentsOf(name: string): string[] {
  return [...name.matchAll(/\./g)].map((dot) => name.slice(0, dot.index));
}

export function keySet<K>(keys: ReadonlyMap<string, K>): KeySet<K> {
  const parents = new Set<string>();
  for (const name of keys.keys())
    if (name.includes(".")) for (const parent of parentsOf(name)) parents.add(parent);
  return { keys, parents };
}

/** The keys that carry a record's level, time and message. */
export interface RoleKeys {
  readonly level: KeySet<LevelKey>;
  readonly time: KeySet<RankedKey>;
  readonly message: KeySet<RankedKey>;
}

export function roleKeys({ levelKey, timeKey, messageKey }: KeyOverrides): RoleKeys {
  const level = new Map<string, LevelKey>();
  for (const [rank, scale, names] of LEVEL_KEYS) {
    const key = { rank: rank + 1, scale };
    for (const name of spellingsOf(names)) level.set(name, key);
  }
  if (levelKey) {
    const scale = level.get(levelKey)?.scale;
    level.set(levelKey, { rank: 0, scale: scale && scale !== PINO_OR_MONOLOG ? scale : ANY_SCALE });
  }
  return {
    level: keySet(level),
    time: rankKeys(TIME_KEYS, timeKey),
    message: rankKeys(MESSAGE_KEYS, messageKey),
  };
}

function rankKeys(rows: readonly string[], override: string | undefined): KeySet<RankedKey> {
  const keys = new Map<string, RankedKey>();
  rows.forEach((names, index) => {
    for (const name of spellingsOf(names)) keys.set(name, { rank: index + 1 });
  });
  return keySet(override ? keys.set(override, { rank: 0 }) : keys);
}
