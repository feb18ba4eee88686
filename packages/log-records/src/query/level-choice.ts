import { listChoices, reject, type ValueType } from "@pipewright/cli-kit";
import { LEVEL_UNKNOWN } from "../line-code.ts";
import { LEVEL_NAMES, type Level, levelOfWord } from "../vocabulary/levels.ts";

const KNOWN_LEVELS = LEVEL_NAMES.slice(1);

/** A level by any of its spellings. `lowest` is the word for the code that no known level has. */
export function parseLevel(text: string, lowest = "unknown"): Level {
  if (text.trim().toLowerCase() === lowest) return LEVEL_UNKNOWN;
  return (
    levelOfWord(text) ||
    reject(`unknown level "${text}"; use ${listChoices([...KNOWN_LEVELS, lowest])}`)
  );
}

export function levelChoice(lowest: "all" | "unknown"): ValueType<Level> {
  return {
    name: "LEVEL",
    completion: [...KNOWN_LEVELS, lowest],
    parse: (text) => parseLevel(text, lowest),
  };
}
