import { describeError } from "../errors.ts";
import { type Command, keysByName } from "../flags/declaration.ts";
import { reject } from "../flags/values.ts";
import { nearest, suggest } from "../nearest.ts";
import type { Layer } from "./layer.ts";
import { readTextFile } from "./text-file.ts";
import { expandVariables, type Variables } from "./variables.ts";

/** The settings in a command's section of a YAML file, with every problem found on the way. */
export async function readYamlFile(
  command: Command,
  path: string,
  variables: Variables,
): Promise<Layer> {
  const layer: Layer = { settings: [], problems: [] };
  const { content, placeOf, problems } = await parseFile(path);
  if (problems.length > 0) return { settings: [], problems };
  if (!content) return layer;
  if (!isMap(content)) reject(`${path}:1: expected sections such as "${command.name}:"`);

  const keys = keysByName(command.flags);
  for (const [title, section] of Object.entries(content)) {
    if (normalize(title) !== command.name) {
      const problem = describeStray(command, title, section);
      if (problem) layer.problems.push(`${placeOf(title)}: ${problem}`);
    } else if (isMap(section)) {
      for (const [name, value] of Object.entries(section)) {
        const place = placeOf(title, name);
        try {
          const key =
            keys.get(normalize(name)) ??
            reject(`unknown option "${name}"${suggest(normalize(name), [...keys.keys()])}`);
          for (const text of valuesOf(command, key, name, value)) {
            const expanded = command.flags[key]?.verbatim ? text : expandVariables(text, variables);
            layer.settings.push({ key, text: expanded, source: "config file", place });
          }
        } catch (error) {
          layer.problems.push(`${place}: ${describeError(error)}`);
        }
      }
    } else if (section) {
      layer.problems.push(`${placeOf(title)}: expected "option: value" lines under "${title}:"`);
    }
  }
  return layer;
}

interface ParsedFile {
  content: unknown;
  problems: string[];
  placeOf(...keys: string[]): string;
}

async function parseFile(path: string): Promise<ParsedFile> {
  const yaml = await import("yaml");
  const text = readTextFile(path);
  const lineCounter = new yaml.LineCounter();
  // The failsafe schema keeps every scalar as text, to be read by its flag as on a command line.
  const options = { schema: "failsafe", merge: true, lineCounter, prettyErrors: false };
  const document = yaml.parseDocument(text, options);
  const at = (offset = 0): string => `${path}:${lineCounter.linePos(offset).line}`;

  const problems = document.errors.map((error) => `${at(error.pos[0])}: ${error.message}`);
  // The parser's own words for these two point elsewhere, and neither can be seen in an editor.
  const unseen = problems.length > 0 ? /^ *\t|\u00a0/m.exec(text) : null;
  const cause = unseen?.[0] === "\u00a0" ? "a no-break space" : "a tab in the indentation";
  if (unseen) problems.unshift(`${at(unseen.index)}: this line has ${cause}; use plain spaces`);
  let content: unknown;
  try {
    if (problems.length === 0) content = document.toJS();
  } catch (error) {
    problems.push(`${path}: ${describeError(error)}`);
  }

  const placeOf = (...keys: string[]): string => {
    let node: unknown = document.contents;
    let offset: number | undefined;
    for (const name of keys) {
      const pairs = yaml.isMap(node) ? node.items : [];
      const pair = pairs.find(({ key }) => yaml.isScalar(key) && key.value === name);
      if (yaml.isScalar(pair?.key)) offset = pair.key.range?.[0];
      node = pair?.value;
    }
    return at(offset);
  };
  return { content, problems, placeOf };
}

/** Other tools' sections are theirs to check. These two slips would be ignored in silence. */
function describeStray(command: Command, title: string, section: unknown): string | undefined {
  if (nearest(normalize(title), [command.name])) {
    return `unknown section "${title}"; did you mean ${command.name}?`;
  }
  if (!isMap(section) && keysByName(command.flags).has(normalize(title))) {
    return `"${title}" is outside any section; indent it under "${command.name}:"`;
  }
  return undefined;
}

function valuesOf(command: Command, key: string, name: string, value: unknown): string[] {
  const flag = command.flags[key];
  if (flag?.scope) reject(`"${name}" cannot be set in a config file; give it as a flag`);
  if (typeof value === "string") return [value];
  if (Array.isArray(value) && value.every((item) => typeof item === "string")) {
    return flag?.kind === "repeated" ? value : [value.join(",")];
  }
  return reject(`"${name}" needs a plain value; put quotes around it if it holds { or [`);
}

function normalize(name: string): string {
  return name.toLowerCase().replaceAll("_", "-");
}

function isMap(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
