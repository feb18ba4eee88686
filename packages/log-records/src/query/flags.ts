import {
  group,
  listOf,
  type Options,
  option,
  repeated,
  repeatedList,
  text,
  toggle,
  type ValueType,
} from "@pipewright/cli-kit";
import { KNOWN_LEVELS, type Level, parseLevel } from "../vocabulary/levels.ts";
import { parseCondition } from "./syntax.ts";

function levelChoice(lowest: "all" | "unknown"): ValueType<Level> {
  return {
    name: "LEVEL",
    completion: [...KNOWN_LEVELS, lowest],
    parse: (text) => parseLevel(text, lowest),
  };
}

export const selectorFlags = group("Selecting records", {
  level: option(levelChoice("all"), {
    short: "l",
    help: "Keep this level or worse: trace, debug, info, warn, error, fatal; or all",
  }),
  only: repeatedList(listOf("LEVELS", levelChoice("unknown")), {
    help: "Keep exactly these levels, such as warn,unknown",
  }),
  where: repeated(
    { name: "EXPR", parse: parseCondition },
    {
      short: "w",
      help: "Keep records whose fields pass a test, such as 'status>=500 and duration>1s'",
    },
  ),
  grep: repeated(
    { name: "REGEX", parse: (pattern: string) => pattern },
    {
      short: "e",
      help: "Keep records in which any of their lines match",
    },
  ),
  fixedStrings: toggle({ short: "F", help: "Take --grep as plain text" }),
  ignoreCase: toggle({ short: "i", help: "Ignore letter case in --grep" }),
  since: option(text("TIME"), {
    help: "Keep records from this time on: 2026-05-01T12:00Z, 1h, today",
  }),
  until: option(text("TIME"), { help: "Keep records before this time" }),
  invertMatch: toggle({ short: "v", help: "Keep what the selectors would drop" }),
});

export type SelectorOptions = Options<typeof selectorFlags>;
