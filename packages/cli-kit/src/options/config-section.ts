import { type ConfigEntry, normalizeKey } from "../config/entry.ts";
import { expandVariables, type Variables } from "../config/variables.ts";
import { readYamlTree } from "../config/yaml-tree.ts";
import { CommandError, reject } from "../errors/errors.ts";
import { type Command, keysByName } from "../flags/declaration.ts";
import { nearest, suggest } from "../text/nearest.ts";
import type { Layer, Setting } from "./layer.ts";

/** The settings in a command's section of a YAML file, with every problem found on the way. */
export async function readYamlFile(
  command: Command,
  path: string,
  variables: Variables,
): Promise<Layer> {
  const layer: Layer = { settings: [], problems: [] };
  const root = await readYamlTree(path, variables);
  if (root.value && !isMap(root)) reject(`${path}:1: expected sections such as "${command.name}:"`);

  const isTable = ({ name }: ConfigEntry, isTopLevel: boolean): boolean =>
    normalizeKey(name) === command.table?.key && isTopLevel === Boolean(command.table.isTopLevel);
  for (const [title, section] of root.members) {
    if (isTable(section, true)) {
      layer.table = section;
    } else if (normalizeKey(title) !== command.name) {
      const problem = describeMisplaced(command, section);
      if (problem) layer.problems.push(`${section.place}: ${problem}`);
    } else if (isMap(section)) {
      for (const entry of section.members.values()) {
        try {
          if (isTable(entry, false)) layer.table = entry;
          else layer.settings.push(...settingsOf(command, entry, variables));
        } catch (error) {
          if (!(error instanceof CommandError)) throw error;
          layer.problems.push(`${entry.place}: ${error.message}`);
        }
      }
    } else if (section.value) {
      layer.problems.push(`${section.place}: expected "option: value" lines under "${title}:"`);
    }
  }
  return layer;
}

/** Other tools' sections are theirs to check. These slips would be ignored in silence. */
function describeMisplaced(command: Command, section: ConfigEntry): string | undefined {
  const title = normalizeKey(section.name);
  if (nearest(title, [command.name]))
    return `unknown section "${section.name}"; did you mean ${command.name}?`;
  // An empty "jobs:" is run-job's map, and not another tool's --jobs.
  const isSetting = section.value !== "" && !isMap(section);
  if (title === command.table?.key || (isSetting && keysByName(command.flags).has(title)))
    return `"${section.name}" is outside any section; indent it under "${command.name}:"`;
  return undefined;
}

function settingsOf(command: Command, entry: ConfigEntry, variables: Variables): Setting[] {
  const { name, place } = entry;
  const keys = keysByName(command.flags);
  if (normalizeKey(name) === command.table?.key)
    reject(`"${name}" is a section of its own; take away its indentation`);
  const key =
    keys.get(normalizeKey(name)) ??
    reject(`unknown option "${name}"${suggest(normalizeKey(name), [...keys.keys()])}`);
  const flag = command.flags[key];
  if (flag?.scope) reject(`"${name}" cannot be set in a config file; give it as a flag`);

  const values = (Array.isArray(entry.value) ? entry.items : [entry]).map(({ value }) =>
    typeof value === "string"
      ? value
      : reject(`"${name}" needs a plain value; put quotes around it if it holds { or [ or ": "`),
  );
  const isList = flag?.kind === "repeated" || flag?.kind === "listed";
  return (isList ? values : [values.join(",")]).map((text) => ({
    key,
    text: flag?.verbatim ? text : expandVariables(text, variables),
    source: "config file",
    place,
  }));
}

function isMap({ value }: ConfigEntry): boolean {
  return value instanceof Map;
}
