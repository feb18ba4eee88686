import { type Command, variableName } from "../flags/declaration.ts";
import { groupFlagDocs } from "./flag-docs.ts";

/** A section 1 page in man(7). `date` is YYYY-MM-DD. */
export function renderManPage(command: Command, version: string, date: string): string {
  const options = groupFlagDocs(command).flatMap(([title, entries]) => [
    `.SS ${roff(title)}`,
    ...entries.map(({ usage, description }) => tagged(usage, `${description}.`)),
  ]);
  const sections: [string, string][] = [
    ["Name", roff(`${command.name} - ${command.summary}`)],
    ["Synopsis", `.B ${roff(command.name)}\n${roff(`[options] ${command.operands}`.trimEnd())}`],
    ["Description", paragraphs(command.description)],
    ["Options", options.join("\n")],
    ...Object.entries(command.sections ?? {}).map(([title, body]): [string, string] => [
      title,
      paragraphs(body),
    ]),
    ["Environment", paragraphs(describeEnvironment(command))],
    ["Exit status", tags(Object.entries(command.exitStatuses))],
    ["Examples", tags(command.examples)],
  ];
  const title = `.TH ${command.name.toUpperCase()} 1 ${date} "pipewright ${version}"`;
  const body = sections.map(([name, text]) => `.SH ${name.toUpperCase()}\n${text}`);
  return `${[title, ".nh", ".ad l", ...body].join("\n")}\n`;
}

function describeEnvironment(command: Command): string[] {
  return [
    `An option can also be set by a variable, as ${variableName(command, "logFormat")} sets ` +
      `--log-format, or in the "${command.name}:" section of the config file, by its long name.`,
    "From lowest to highest, the sources are: defaults, the config file, its overlay, " +
      "the --dotenv file, the environment, flags. --no-NAME turns a switch off again.",
  ];
}

function paragraphs(texts: readonly string[]): string {
  return texts.map(roff).join("\n.PP\n");
}

function tags(items: readonly (readonly [string, string])[]): string {
  return items.map(([tag, text]) => tagged(tag, `${text}.`)).join("\n");
}

function tagged(tag: string, text: string): string {
  return `.TP\n\\fB${roff(tag)}\\fR\n${roff(text)}`;
}

// Left alone, these turn into typographic characters that break a pasted command.
const ROFF_ESCAPES: Record<string, string> = {
  "\\": "\\e",
  "-": "\\-",
  "'": "\\(aq",
  "`": "\\(ga",
  "~": "\\(ti",
  "^": "\\(ha",
};

function roff(text: string): string {
  return text
    .replace(/[\\\-'`~^]/g, (found) => ROFF_ESCAPES[found] ?? found)
    .replace(/^\./, "\\&.");
}
