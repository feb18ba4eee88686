import type { Command } from "../flags/declaration.ts";
import { groupFlagDocs } from "./flag-docs.ts";

const USUAL_WIDTH = 80;
const [LEAST_WIDTH, MOST_WIDTH] = [50, 120];
/** yargs would show -0 as --0, so it lays out this sign in the digit's place. */
const IN_PLACE_OF_ZERO = "\ue000";

/** Fitted to the terminal, if the output is one. */
export async function renderHelp(command: Command): Promise<string> {
  const { default: yargs } = await import("yargs");
  const statuses = Object.entries(command.exitStatuses).map(
    ([status, meaning]) => `  ${status}  \t${meaning}`,
  );
  const reference = yargs([])
    .locale("en")
    .help(false)
    .version(false)
    .parserConfiguration({ "camel-case-expansion": false, "dot-notation": false })
    .wrap(Math.max(LEAST_WIDTH, Math.min(MOST_WIDTH, process.stdout.columns || USUAL_WIDTH)))
    .epilogue(`Exit status:\n${statuses.join("\n")}`);
  for (const [title, docs] of groupFlagDocs(command))
    for (const { longUsage, letters, description } of docs)
      reference.option(longUsage, {
        alias: letters.map((letter) => letter.replace("0", IN_PLACE_OF_ZERO)),
        describe: description,
        group: `${title}:`,
      });

  // yargs would put the examples last, and break their lines, so that they could not be pasted.
  const examples = command.examples.map(([line, purpose]) => `  # ${purpose}\n  ${line}`);
  const sections = [
    `${command.name}: ${command.summary}`,
    `Usage: ${command.name} [options] ${command.operands}`.trimEnd(),
    `Examples:\n${examples.join("\n")}`,
    (await reference.getHelp()).replaceAll(IN_PLACE_OF_ZERO, "0"),
    `The full manual: man ${command.name}`,
  ];
  return `${sections.join("\n\n")}\n`;
}
