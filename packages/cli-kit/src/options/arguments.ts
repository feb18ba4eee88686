import { type ParseArgsConfig, parseArgs } from "node:util";
import { type Command, keysByName, longName, type Synonym } from "../flags/declaration.ts";
import { suggest } from "../text/nearest.ts";
import type { Layer } from "./layer.ts";

export interface Arguments extends Layer {
  readonly operands: string[];
  /** `--` came before the operands. */
  hasDoubleDash: boolean;
  readonly warnings: string[];
}

/** Sorts the command line into flags and operands, by getopt's rules. */
export function readArguments(command: Command, args: string[]): Arguments {
  const result: Arguments = {
    settings: [],
    problems: [],
    warnings: [],
    operands: [],
    hasDoubleDash: false,
  };
  // parseArgs takes a millisecond to load.
  if (!args.some((arg) => arg.startsWith("-"))) return { ...result, operands: args };
  const options = optionsFor(command);
  for (let rest = args; rest.length > 0; ) {
    const [own, { tokens }] = [
      rest,
      parseArgs({ args: rest, options, strict: false, tokens: true }),
    ];
    rest = [];
    for (const token of tokens) {
      if (token.kind === "positional" && command.optionsEndAtOperand)
        return { ...result, operands: own.slice(token.index) };
      if (token.kind === "positional") result.operands.push(token.value);
      if (token.kind === "option-terminator") result.hasDoubleDash = true;
      if (token.kind !== "option") continue;
      warnOfOneDash(own[token.index] ?? "", command, result);
      const implied = token.inlineValue
        ? undefined
        : synonymOf(token.rawName, command, result)?.implied;
      addSetting(token.rawName, implied ?? token.value, command, result);
      if (implied === undefined || token.value === undefined) continue;
      // parseArgs has taken the next argument for the value, so it must start again from there.
      rest = own.slice(token.index + 1);
      break;
    }
  }
  return result;
}

/** Programs in Go take `-table` for `--table`. By getopt's rules it is `-t able`. */
function warnOfOneDash(word: string, { flags }: Command, { warnings }: Arguments): void {
  const [, name] = /^-([a-z][a-z-]{3,})(?:=|$)/.exec(word) ?? [];
  if (!name || !keysByName(flags).has(name)) return;
  const warning = `-${name} is read as one-letter flags; write --${name}`;
  if (!warnings.includes(warning)) warnings.push(warning);
}

function synonymOf(
  spelling: string,
  { peerFlags }: Command,
  { settings }: Layer,
): Synonym | undefined {
  const peer = peerFlags?.[spelling];
  if (typeof peer !== "object") return undefined;
  return !peer.after || settings.some(({ key }) => key === peer.after) ? peer : undefined;
}

function addSetting(
  place: string,
  value: string | undefined,
  command: Command,
  layer: Layer,
): void {
  const keyOf = (spelling: string): string | undefined =>
    synonymOf(spelling, command, layer)?.key ??
    Object.keys(command.flags).find((key) => spellingsOf(key, command).includes(spelling));
  const isNegated = place.startsWith("--no-") && keyOf(place) === undefined;
  const key = keyOf(isNegated ? place.replace("no-", "") : place) ?? "";
  const flag = command.flags[key];
  const negation = flag?.kind === "toggle" ? "false" : flag?.negated;
  const text = isNegated ? negation : (value ?? (flag?.kind === "toggle" ? "true" : undefined));
  if (flag && text !== undefined) layer.settings.push({ key, text, source: "command line", place });
  else if (flag && !isNegated)
    layer.problems.push(`${place} needs a value: ${place} ${flag.type.name}`);
  else layer.problems.push(`unknown flag ${place}${adviceFor(place, command)}`);
}

function spellingsOf(key: string, { flags }: Command): string[] {
  const letters = [flags[key]?.short, flags[key]?.alias].filter(Boolean);
  return [`--${longName(key)}`, ...letters.map((letter) => `-${letter}`)];
}

/** parseArgs only needs to know which flags take a value. */
function optionsFor(command: Command): ParseArgsConfig["options"] {
  const { flags, peerFlags = {} } = command;
  const options: ParseArgsConfig["options"] = {};
  const declare = (spelling: string, key: string): void => {
    const type = flags[key]?.kind === "toggle" ? "boolean" : "string";
    if (spelling.startsWith("--")) options[spelling.slice(2)] = { type };
    else options[spelling] = { type, short: spelling.slice(1) };
  };
  for (const key of Object.keys(flags))
    for (const spelling of spellingsOf(key, command)) declare(spelling, key);
  for (const [spelling, peer] of Object.entries(peerFlags))
    if (typeof peer === "object") declare(spelling, peer.key);
  return options;
}

function adviceFor(spelling: string, { name, flags, peerFlags }: Command): string {
  const peer = peerFlags?.[spelling];
  if (typeof peer === "string") return `; ${peer}`;
  const names = [...keysByName(flags).keys()];
  return suggest(spelling.replace(/^--?/, ""), names, "--") || `; see ${name} --help`;
}
