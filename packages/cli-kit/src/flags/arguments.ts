import { type ParseArgsConfig, parseArgs } from "node:util";
import type { Layer } from "../config/layer.ts";
import { suggest } from "../nearest.ts";
import { type Command, keysByName, longName } from "./declaration.ts";

export interface Arguments extends Layer {
  readonly operands: string[];
}

/** Sorts the command line into flags and operands, by getopt's rules. */
export function readArguments(command: Command, args: string[]): Arguments {
  // parseArgs takes a millisecond to load.
  if (!args.some((arg) => arg.startsWith("-")))
    return { settings: [], problems: [], operands: args };
  const keys = keysByName(command.flags);
  const options: ParseArgsConfig["options"] = {};
  for (const [key, { kind, short, alias }] of Object.entries(command.flags)) {
    const type = kind === "toggle" ? "boolean" : "string";
    options[longName(key)] = short ? { type, short } : { type };
    if (alias) {
      options[`-${alias}`] = { type, short: alias };
      keys.set(`-${alias}`, key);
    }
  }

  const result: Arguments = { settings: [], problems: [], operands: [] };
  for (const token of parseArgs({ args, options, strict: false, tokens: true }).tokens) {
    if (token.kind === "positional" && command.optionsEndAtOperand) {
      return { ...result, operands: args.slice(token.index) };
    }
    if (token.kind === "positional") result.operands.push(token.value);
    if (token.kind !== "option") continue;

    const isNegated = !keys.has(token.name) && token.name.startsWith("no-");
    const key = keys.get(isNegated ? token.name.slice("no-".length) : token.name) ?? "";
    const flag = command.flags[key];
    const negation = flag?.kind === "toggle" ? "false" : flag?.negated;
    if (!flag || (isNegated && negation === undefined)) {
      const hint = suggest(token.name, [...keys.keys()], "--") || `; see ${command.name} --help`;
      result.problems.push(`unknown flag ${token.rawName}${hint}`);
      continue;
    }

    const text = isNegated ? negation : (token.value ?? (flag.kind === "toggle" ? "true" : null));
    if (typeof text === "string") {
      result.settings.push({ key, text, source: "command line", place: token.rawName });
    } else {
      result.problems.push(`${token.rawName} needs a value: ${token.rawName} ${flag.type.name}`);
    }
  }
  return result;
}
