// Command lines that xargs or GNU parallel would read otherwise. They keep their meaning, and get a warning.

import { type Io, suggest } from "@pipewright/cli-kit";
import type { WorkerOptions } from "../flags.ts";
import type { ItemInput } from "../items/input.ts";
import { hasColumns, PART } from "./placeholders.ts";

/** Not the count of a regex, as in a{2}. */
const NUMBERED = new RegExp(`(?<![^\\s/=:_"'-])\\{-?[1-9]\\d*(?:${PART})?\\}`);
const SHELL_SIGNS = ["|", ">", ">>", "<", "2>", "2>>", "&>", "&&", "||", ";"];
/** As in `2>&1`, `>{.}.out` and `{} | wc -l`. */
const SHELL_ENDING =
  /^(?:[\d&]?>(?:&\d$|>? ?(?:\/dev\/null$|\S*\{\S*\}))|(?:\{[^{}]*\}\S* )?(?:[|>;]|&&|>>) +\S)/;

/** Whether GNU parallel's shell would act on this word, where the command would hardly want it. */
function looksLikeShell(words: readonly string[], index: number): boolean {
  const word = words[index] ?? "";
  if (index === 0 || words[index - 1]?.startsWith("-")) return false;
  if (word === ";" && words.some((other) => /^-(?:exec|ok)/.test(other))) return false;
  return index < words.length - 1 ? SHELL_SIGNS.includes(word) : SHELL_ENDING.test(word);
}

export function warnOfPeerReadings(
  options: WorkerOptions,
  { words, hasLists, items }: ItemInput,
  io: Io,
): void {
  if (options.xargs) return;
  const { replace, header, maxReplaceArgs, json, pipe } = options;
  const text = words.length > 0 ? words.slice(1).join(" ") : (options.shell ?? "");
  const isTyped = (key: string): boolean => io.sourceOf(key) === "command line";
  const hasNumbered = hasColumns(options, hasLists) || json;
  const numbered = hasNumbered ? undefined : NUMBERED.exec(text)?.[0];
  const sign = words.find((_, index) => looksLikeShell(words, index));
  const unknown = [...text.matchAll(/(?<![$%])\{(\p{L}[^{}]*?)[./]*\}/gu)]
    .filter(([, name = ""]) => !items.names.includes(name))
    .find(([, name = ""]) => (header && /^[\p{L}\w-]+$/u.test(name)) || suggest(name, items.names));
  const columns = `; the header has ${JSON.stringify(items.names.slice(0, 20))}`;

  const aboutFlags = [
    io.textsOf("argFile").length > 1 &&
      "only the last -a counts; for every combination, name the files after ::::",
    isTyped("halt") &&
      io.textsOf("halt").at(-1) === "2" &&
      "--halt 2 stops after two failures; write soon,fail=2, or now,fail=1 for what GNU parallel does",
    pipe &&
      isTyped("maxArgs") &&
      options.maxArgs === 1 &&
      maxReplaceArgs === undefined &&
      "-n 1 does nothing with --pipe; for a job for each line, use -N 1",
    replace !== undefined &&
      words.length > 0 &&
      !text.includes(replace) &&
      !/\{[./#%]+\}/.test(text) &&
      !hasNumbered &&
      `the command has no ${replace}, so the item is added at its end; with --xargs or -n 0 it is not`,
  ];
  const aboutWords = [
    numbered && `${numbered} stays text; it is a placeholder with -N, --colsep or :::`,
    unknown &&
      !pipe &&
      `${unknown[0]} is no column, and stays text${suggest(unknown[1] ?? "", items.names) || columns}`,
    /\{\d*=.*=\}/s.test(text) &&
      "{= =} stays text, since no Perl is run; use --shell, where the item is $1",
    sign && `"${sign}" is only an argument; for a pipe or a redirection, give the line to --shell`,
  ];
  for (const warning of [...aboutFlags, ...(io.hasDoubleDash ? [] : aboutWords)])
    if (warning) io.messages.warn(warning);
}
