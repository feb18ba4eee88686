import type { Alias, Node } from "yaml";
import { CommandError } from "../errors/errors.ts";
import { readTextFile } from "../files/text-file.ts";

/** As a schedule or a glob does, where * would start an alias. */
const NEEDS_QUOTES = /(?:: +|- +|\[ *)((?:\*(?!\w)|@).*?)(?: +#.*|, +[\w-]+:.*| *[}\]]*)$/;

export interface YamlFile {
  /** The package, which is loaded only when there is a file to read. */
  readonly yaml: typeof import("yaml");
  readonly contents: Node | null;
  /** What each alias stands for. */
  readonly anchored: ReadonlyMap<Alias, Node>;
  placeAt(offset: number): string;
}

/** Throws all errors of syntax at once, in words that name their usual causes. */
export async function parseYamlFile(path: string): Promise<YamlFile> {
  const yaml = await import("yaml");
  const text = readTextFile(path);
  const lineCounter = new yaml.LineCounter();
  // The package's search for repeated keys takes quadratic time.
  const options = { schema: "failsafe", uniqueKeys: false, lineCounter, prettyErrors: false };
  const document = yaml.parseDocument(text, options);
  const placeAt = (offset: number): string => `${path}:${lineCounter.linePos(offset).line}`;

  const explain = (offset: number, message: string): string => {
    const line = text.slice(text.lastIndexOf("\n", offset - 1) + 1).split("\n", 1)[0] ?? "";
    const value = NEEDS_QUOTES.exec(line)?.[1];
    const advice =
      value && `YAML gives a leading ${value[0]} a meaning of its own; quote it: "${value}"`;
    return `${placeAt(offset)}: ${advice || message}`;
  };
  const problems = [
    ...new Set(document.errors.map(({ pos, message }) => explain(pos[0], message))),
  ];

  const anchors = new Map<string, Node>();
  const anchored = new Map<Alias, Node>();
  if (problems.length === 0) {
    yaml.visit(document, {
      Value(_, node) {
        if (node.anchor) anchors.set(node.anchor, node);
      },
      Alias(_, alias) {
        const node = anchors.get(alias.source);
        if (node) anchored.set(alias, node);
        else problems.push(explain(alias.range?.[0] ?? 0, `*${alias.source} names no anchor`));
      },
    });
  }
  // The parser's own words for these two point elsewhere, and neither can be seen in an editor.
  const unseen = problems.length > 0 ? /^ *\t|\u00a0/m.exec(text) : null;
  const cause = unseen?.[0] === "\u00a0" ? "a no-break space" : "a tab in the indentation";
  if (unseen)
    problems.unshift(`${placeAt(unseen.index)}: this line has ${cause}; use plain spaces`);
  if (problems.length > 0) throw new CommandError(...problems);
  return { yaml, contents: document.contents, anchored, placeAt };
}
