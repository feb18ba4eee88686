import { listChoices, reject, type Style } from "@pipewright/cli-kit";
import { LEVEL_MASK, LEVEL_UNKNOWN } from "../line-code.ts";
import { stripColors } from "../text/characters.ts";

// Where a level word counts in a text header. The low bits of a word's entry hold its level.
/** In capitals only. */
export const NEEDS_CAPITALS = 1 << 3;
/** Only with a colon after it. */
export const NEEDS_COLON = 1 << 4;
/** Only in square brackets. */
export const NEEDS_BRACKETS = 1 << 5;
/** Not where it reads as the start of a sentence: "Alert sent to ops". */
export const STARTS_SENTENCES = 1 << 6;
/** Never: it is a level only as the value of a level key. */
export const VALUE_ONLY = 1 << 7;
/** No level, but a label that ties its line to the record above. */
export const CONTINUES = 1 << 8;

/** In the order of their codes. */
export const LEVEL_NAMES = ["unknown", "trace", "debug", "info", "warn", "error", "fatal"] as const;

export type LevelName = (typeof LEVEL_NAMES)[number];
/** An index into LEVEL_NAMES. Higher is worse. */
export type Level = number;

export const LEVEL_STYLES: Record<LevelName, Style> = {
  unknown: "dim",
  trace: "dim",
  debug: "blue",
  info: "green",
  warn: "yellow",
  error: "red",
  fatal: "magenta",
};

export function levelName(level: Level): LevelName {
  return LEVEL_NAMES[level] ?? "unknown";
}

export function levelCode(name: LevelName): Level {
  return LEVEL_NAMES.indexOf(name);
}

const LABEL = NEEDS_CAPITALS | NEEDS_COLON;

// Every spelling of a level. A word is letters and digits, and is matched in any case.
const SPELLINGS: readonly (readonly [LevelName, words: string, where?: number])[] = [
  ["trace", "trc trce trac vrb silly trace1 trace2 trace3 trace4 trace5 trace6 trace7 trace8"],
  ["trace", "trace verbose", STARTS_SENTENCES],
  ["trace", "v finer finest", NEEDS_CAPITALS],
  ["debug", "debug dbg dbug debu ddebug subdebug debug1 debug2 debug3 debug4 debug5"],
  ["debug", "d fine", NEEDS_CAPITALS],
  ["info", "info inf noti"],
  ["info", "information informational notice success", STARTS_SENTENCES],
  ["info", "i", NEEDS_CAPITALS],
  ["info", "log config", LABEL],
  ["info", "note", NEEDS_BRACKETS],
  ["info", "http", VALUE_ONLY],
  ["warn", "warn warning wrn warni"],
  ["warn", "war", NEEDS_CAPITALS | NEEDS_BRACKETS],
  ["warn", "w", NEEDS_CAPITALS],
  ["error", "error err erro eror severe"],
  ["error", "e", NEEDS_CAPITALS],
  ["error", "fail", NEEDS_COLON],
  ["fatal", "fatal ftl fata crit crt criti critical emerg emer panic pani dpanic"],
  ["fatal", "alert emergency", STARTS_SENTENCES],
  ["fatal", "f", NEEDS_CAPITALS],
  ["unknown", "detail hint context statement query location", LABEL | CONTINUES],
];

/** Each word in lower case, with its level and its flags. */
export const LEVEL_WORDS: ReadonlyMap<string, number> = new Map(
  SPELLINGS.flatMap(([name, words, where = 0]) =>
    words.split(" ").map((word) => [word, levelCode(name) | where] as const),
  ),
);

/** The level that a value names: `Warning`, or slog's `ERROR+2`. */
export function levelOfWord(value: string): Level {
  const word = value.toLowerCase();
  const entry =
    LEVEL_WORDS.get(word) ??
    LEVEL_WORDS.get(
      stripColors(word)
        .trim()
        .replace(/[+-]\d+$/, ""),
    );
  return (entry ?? 0) & LEVEL_MASK;
}

export const KNOWN_LEVELS = LEVEL_NAMES.slice(1);

/** A level by any of its spellings. `lowest` is the word for the code that no known level has. */
export function parseLevel(text: string, lowest = "unknown"): Level {
  if (text.trim().toLowerCase() === lowest) return LEVEL_UNKNOWN;
  return (
    levelOfWord(text) ||
    reject(`unknown level "${text}"; use ${listChoices([...KNOWN_LEVELS, lowest])}`)
  );
}

/** After a level word these make it the name of a thing, as in "Error count is 0". */
export const THINGS_NAMED_BY_LEVELS = (
  "budget button correction count counter counters counts errors handler handlers level levels log logging logs mode monitor page pages " +
  "path queue rate rates ratio reporting section statistics stats summary threshold thresholds tracking"
).split(" ");

/** Rising steps: a number has the level of the last step that it reaches. */
export type Scale = readonly (readonly [from: number, level: LevelName])[];

// biome-ignore format: a scale reads best on one line
export const SCALES = {
  none: [],
  syslog: [[0, "fatal"], [3, "error"], [4, "warn"], [5, "info"], [7, "debug"], [8, "unknown"]],
  pino: [[10, "trace"], [20, "debug"], [30, "info"], [40, "warn"], [50, "error"], [60, "fatal"]],
  python: [[1, "trace"], [10, "debug"], [20, "info"], [30, "warn"], [40, "error"], [50, "fatal"]],
  otel: [[1, "trace"], [5, "debug"], [9, "info"], [13, "warn"], [17, "error"], [21, "fatal"], [25, "unknown"]],
  monolog: [[100, "debug"], [200, "info"], [300, "warn"], [400, "error"], [500, "fatal"], [601, "unknown"]],
  google: [[100, "debug"], [200, "info"], [400, "warn"], [500, "error"], [600, "fatal"], [801, "unknown"]],
} as const satisfies Record<string, Scale>;

export type ScaleName = keyof typeof SCALES;

export function levelOnScale(scale: Scale, value: number): Level {
  return levelCode(scale.findLast(([from]) => value >= from)?.[1] ?? "unknown");
}

export function levelOfPriority(priority: number): Level {
  return levelOnScale(SCALES.syslog, priority % 8);
}

const FACILITIES = (
  "kern user mail daemon auth syslog lpr news uucp cron authpriv ftp ntp audit alert clock " +
  "local0 local1 local2 local3 local4 local5 local6 local7"
).split(" ");

export function facilityOfPriority(priority: number): string {
  return FACILITIES[priority >> 3] ?? "";
}
