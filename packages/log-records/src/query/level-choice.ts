import type { ValueType } from "@pipewright/cli-kit";
import { KNOWN_LEVELS, type Level, parseLevel } from "../vocabulary/levels.ts";

export function levelChoice(lowest: "all" | "unknown"): ValueType<Level> {
  return {
    name: "LEVEL",
    completion: [...KNOWN_LEVELS, lowest],
    parse: (text) => parseLevel(text, lowest),
  };
}
