import { CommandError, describeError, reject } from "../errors/errors.ts";
import { readTextFile } from "../files/text-file.ts";
import { isObject } from "../text/json.ts";
import { ConfigEntry } from "./entry.ts";
import type { Variables } from "./variables.ts";

/** An alias can make a value hold itself. */
const DEEPEST = 16;
/** As a schedule or a glob does, where * would start an alias. */
const NEEDS_QUOTES = /(?:: +|- +|\[ *)((?:\*(?!\w)|@).*?)(?: +#.*|, +[\w-]+:.*| *[}\]]*)$/;

/** The whole of a YAML file. Every scalar stays text, to be read as on a command line. */
export async function readYamlTree(path: string, variables: Variables): Promise<ConfigEntry> {
  const yaml = await import("yaml");
  const text = readTextFile(path);
  const lineCounter = new yaml.LineCounter();
  const options = { schema: "failsafe", merge: true, lineCounter, prettyErrors: false };
  const document = yaml.parseDocument(text, options);
  const at = (offset = 0): string => `${path}:${lineCounter.linePos(offset).line}`;

  const explain = (offset: number, message: string): string => {
    const line = text.slice(text.lastIndexOf("\n", offset - 1) + 1).split(/\r?\n/, 1)[0] ?? "";
    const value = NEEDS_QUOTES.exec(line)?.[1];
    const advice =
      value && `YAML gives a leading ${value[0]} a meaning of its own; quote it: "${value}"`;
    return `${at(offset)}: ${advice || message}`;
  };
  const problems = [
    ...new Set(document.errors.map(({ pos, message }) => explain(pos[0], message))),
  ];
  if (problems.length === 0) {
    yaml.visit(document, {
      Alias(_, alias) {
        if (/^\W/.test(alias.source) && !alias.resolve(document))
          problems.push(explain(alias.range?.[0] ?? 0, `*${alias.source} names no anchor`));
      },
    });
  }
  // The parser's own words for these two point elsewhere, and neither can be seen in an editor.
  const unseen = problems.length > 0 ? /^ *\t|\u00a0/m.exec(text) : null;
  const cause = unseen?.[0] === "\u00a0" ? "a no-break space" : "a tab in the indentation";
  if (unseen) problems.unshift(`${at(unseen.index)}: this line has ${cause}; use plain spaces`);
  if (problems.length > 0) throw new CommandError(...problems);
  let content: unknown;
  try {
    content = document.toJS();
  } catch (error) {
    reject(`${path}: ${describeError(error)}`);
  }

  // What comes through an alias has no node here, and takes the place of what holds it.
  const build = (
    name: string,
    value: unknown,
    node: unknown,
    place: string,
    depth = 0,
  ): ConfigEntry => {
    if (depth > DEEPEST) reject(`${place}: "${name}" is nested more than ${DEEPEST} deep`);
    const child = (key: string, inner: unknown, mark: unknown, own: unknown): ConfigEntry =>
      build(key, inner, own, yaml.isNode(mark) ? at(mark.range?.[0]) : place, depth + 1);
    if (Array.isArray(value)) {
      const nodes = yaml.isSeq(node) ? node.items : [];
      const items = value.map((item, index) => child(name, item, nodes[index], nodes[index]));
      return new ConfigEntry(name, place, items, variables);
    }
    if (!isObject(value)) return new ConfigEntry(name, place, String(value ?? ""), variables);
    const pairs = new Map(
      (yaml.isMap(node) ? node.items : []).map((pair) => [`${pair.key}`, pair]),
    );
    const members = Object.entries(value).map(([key, inner]): [string, ConfigEntry] => [
      key,
      child(key, inner, pairs.get(key)?.key, pairs.get(key)?.value),
    ]);
    return new ConfigEntry(name, place, new Map(members), variables);
  };
  return build("", content, document.contents, at());
}
