import type { Alias, Node, YAMLMap } from "yaml";
import { CommandError, reject } from "../errors/errors.ts";
import { ConfigEntry } from "./entry.ts";
import type { Variables } from "./variables.ts";
import { parseYamlFile, type YamlFile } from "./yaml-file.ts";

/** An alias can make a value hold itself. */
const DEEPEST = 16;
/** What all aliases of a file may stand for, where a value counts as its text and a little more. */
const MOST_ALIASED_BYTES = 16 * 1024 * 1024;
const BYTES_PER_VALUE = 16;

/** The whole of a YAML file. Every scalar stays text, to be read as on a command line. */
export async function readYamlTree(path: string, variables: Variables): Promise<ConfigEntry> {
  const file = await parseYamlFile(path);
  const builder = new TreeBuilder(file, variables);
  const root = builder.build("", file.contents, `${path}:1`, 0);
  if (builder.problems.size > 0) throw new CommandError(...builder.problems);
  return root;
}

/** The package's own `toJS` loses the places, limits aliases by their count, and seeks each one anew. */
class TreeBuilder {
  readonly problems = new Set<string>();
  private aliasedBytes = 0;
  private outermostAlias: Alias | undefined;

  constructor(
    private readonly file: YamlFile,
    private readonly variables: Variables,
  ) {}

  build(name: string, node: unknown, place: string, depth: number): ConfigEntry {
    const { yaml, anchored } = this.file;
    if (depth > DEEPEST) reject(`${place}: "${name}" is nested more than ${DEEPEST} deep`);
    if (yaml.isAlias(node)) {
      const outer = this.outermostAlias;
      this.outermostAlias ??= node;
      const entry = this.build(name, anchored.get(node), place, depth);
      this.outermostAlias = outer;
      return entry;
    }
    const text = yaml.isScalar(node) ? (node.source ?? "") : "";
    this.count(name.length + text.length + BYTES_PER_VALUE);
    let value: ConfigEntry["value"] = text;
    if (yaml.isMap(node)) value = this.membersOf(node, place, depth + 1);
    if (yaml.isSeq(node))
      value = node.items.map((item) =>
        this.build(name, item, this.placeOf(item, place), depth + 1),
      );
    return new ConfigEntry(name, place, value, this.variables);
  }

  private membersOf(map: YAMLMap, mapPlace: string, depth: number): Map<string, ConfigEntry> {
    const members = new Map<string, ConfigEntry>();
    const ownNames = new Set<string>();
    for (const { key, value } of map.items) {
      const place = this.placeOf(key, mapPlace);
      const written = this.build("", key, place, depth).value;
      const name = typeof written === "string" ? written : String(key);
      const entry = this.build(name, value, place, depth);
      if (this.file.yaml.isScalar(key) && key.type === "PLAIN" && name === "<<") {
        for (const merged of Array.isArray(entry.value) ? entry.items : [entry])
          for (const [inner, member] of merged.members)
            if (!members.has(inner)) members.set(inner, member);
        continue;
      }
      if (ownNames.has(name)) this.problems.add(`${place}: "${name}" is given twice; keep one`);
      ownNames.add(name);
      members.set(name, entry);
    }
    return members;
  }

  /** What comes through an alias takes the place of what holds the alias. */
  private placeOf(node: unknown, holderPlace: string): string {
    return !this.outermostAlias && this.file.yaml.isNode(node) ? this.at(node) : holderPlace;
  }

  private at(node: Node): string {
    return this.file.placeAt(node.range?.[0] ?? 0);
  }

  private count(bytes: number): void {
    if (!this.outermostAlias) return;
    this.aliasedBytes += bytes;
    if (this.aliasedBytes > MOST_ALIASED_BYTES)
      reject(
        `${this.at(this.outermostAlias)}: with *${this.outermostAlias.source}, the aliases of this file expand to over 16M; use fewer or smaller ones`,
      );
  }
}
