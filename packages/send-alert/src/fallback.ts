// For --fallback: the destinations of the last good config. docs/formats.md describes the file.

import { readFileSync } from "node:fs";
import {
  attempt,
  CommandError,
  describeError,
  type Io,
  isExpected,
  isObject,
  parseJsonObject,
  replaceFile,
} from "@pipewright/cli-kit";
import { DESTINATION_KEYS, destinationsOf } from "./choose-destinations.ts";
import type { Destination } from "./destinations/destination.ts";
import { type AlertOptions, command } from "./flags.ts";

const VERSION = 1;

export function rememberDestinations(path: string, io: Io): void {
  const keys = DESTINATION_KEYS.filter((key) => io.sourceOf(key) === "config file");
  const settings = Object.fromEntries(keys.map((key) => [key, io.textsOf(key)]));
  const content = `${JSON.stringify({ version: VERSION, settings })}\n`;
  try {
    if (keys.length > 0 && attempt(() => readFileSync(path, "utf8")) !== content)
      replaceFile(path, content, 0o600, true);
  } catch (error) {
    if (!isExpected(error)) throw error;
    io.messages.warn(`cannot write the fallback ${path}: ${describeError(error)}`);
  }
}

/** They take the place of what the config says now. Undefined if none are known. */
export function recallDestinations(
  path: string,
  options: AlertOptions,
  io: Io,
): Destination[] | undefined {
  const { version, settings } =
    parseJsonObject(attempt(() => readFileSync(path, "utf8")) ?? "") ?? {};
  if (version !== VERSION || !isObject(settings)) return undefined;
  const keys: string[] = DESTINATION_KEYS.filter(
    (key) => (io.sourceOf(key) ?? "config file") === "config file",
  );
  try {
    const known = Object.entries(command.flags)
      .filter(([key]) => keys.includes(key))
      .map(([key, flag]) => [
        key,
        flag.toOption([settings[key] ?? []].flat().map((text) => flag.type.parse(String(text)))),
      ]);
    const sourceOf: Io["sourceOf"] = (key) =>
      keys.includes(key) ? "config file" : io.sourceOf(key);
    return destinationsOf({ ...options, ...Object.fromEntries(known) }, { ...io, sourceOf });
  } catch (error) {
    if (!(error instanceof CommandError)) throw error;
    io.messages.warn(`the fallback ${path} is damaged`);
    return undefined;
  }
}
