import type { Style } from "@pipewright/cli-kit";
import { stripColors } from "../formats/characters.ts";
import { LEVEL_MASK } from "../line-code.ts";
import {
  CONTINUES,
  NEEDS_BRACKETS,
  NEEDS_CAPITALS,
  NEEDS_COLON,
  STARTS_SENTENCES,
  VALUE_ONLY,
} from "./word-flags.ts";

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

// Every spelling of a level, for the parser and the scanner alike. A word is letters and digits,
// 16 at most, and is matched in any case.
const SPELLINGS: readonly (readonly [LevelName, words: string, where?: number])[] = [
  ["trace", "trc trce trac vrb silly trace1 trace2 trace3 trace4 trace5 trace6 trace7 trace8"],
  ["trace", "trace verbose", STARTS_SENTENCES],
  ["trace", "v finer finest", NEEDS_CAPITALS],
  ["debug", "debug dbg dbug debu debug1 debug2 debug3 debug4 debug5"],
  ["debug", "d fine", NEEDS_CAPITALS],
  ["info", "info inf"],
  ["info", "information informational notice success", STARTS_SENTENCES],
  ["info", "i", NEEDS_CAPITALS],
  ["info", "log config", LABEL],
  ["info", "note", NEEDS_BRACKETS],
  ["info", "http", VALUE_ONLY],
  ["warn", "warn warning wrn warni"],
  ["warn", "w", NEEDS_CAPITALS],
  ["error", "error err erro eror severe"],
  ["error", "e", NEEDS_CAPITALS],
  ["error", "fail", NEEDS_COLON],
  ["fatal", "fatal ftl fata crit crt criti critical emerg panic pani dpanic"],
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

export function levelOnScale(scale: Scale, value: number): Level {
  return levelCode(scale.findLast(([from]) => value >= from)?.[1] ?? "unknown");
}
