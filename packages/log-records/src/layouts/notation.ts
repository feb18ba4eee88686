// Turns a layout's `line:` into a pattern. docs/layouts.md describes the notation.

import { listChoices, reject, suggest } from "@pipewright/cli-kit";
import { setOf } from "../matching/byte-set.ts";
import { toBytes, toText } from "../text/characters.ts";
import { VALUE_GUESSED, VALUE_TRIMMED } from "../text/syntax-codes.ts";
import { FIELD_TYPES, type FieldType, OWN_TYPES } from "./field-types.ts";
import type { LinePattern } from "./layout.ts";

type NotationPart =
  | { readonly type: "text"; text: string }
  | { readonly type: "field"; readonly name: string; readonly spelling: FieldType | undefined }
  | {
      readonly type: "group";
      readonly name: string;
      readonly sign: string;
      readonly branches: NotationPart[][];
    };

/** Each choice can double the time that a line takes. */
const MOST_CHOICES = 24;
const LONGEST_LINE = 2000;
const LONGEST_NEEDLE = 16;
const OPENING =
  /\{(?:([?*=])|([A-Za-z_][\w.-]*)(?:(=)|(?::(\[(?:\\.|[^\]\\])+\]|\w+)(?:(?<=\])\+)?)?\}))/y;
/** Stands for `\ `, which is exactly one space. */
const ONE_SPACE = "\u0120";
const ESCAPES: Record<string, string> = { n: "\n", t: " ", " ": ONE_SPACE };

/** `levels` are the layout's own spellings of levels, in lower case. */
export function compileLine(line: string, levels: readonly string[]): LinePattern {
  if (line.length > LONGEST_LINE)
    reject(`this is over ${LONGEST_LINE} characters; split it in two`);
  const flags: Record<string, number> = {};
  const items = new NotationParser(toBytes(line.replace(/\n$/, "")), levels).parse();
  const source = emit(items, [], flags);
  return { source: `${source}[ \\t]*$`, flags, literals: literalsOf(items) };
}

/** The words and signs that are in no optional part or choice, and not in a later line. */
function literalsOf(items: readonly NotationPart[]): string[] {
  const literals = new Set<string>();
  for (const item of items) {
    if (item.type === "group" && hasLineEnd(item)) break;
    if (item.type !== "text") continue;
    const [own = "", later] = item.text.split("\n");
    for (const word of own.replaceAll(ONE_SPACE, " ").match(/[^ ]+/g) ?? []) literals.add(word);
    if (later !== undefined) break;
  }
  return [...literals];
}

function hasLineEnd(item: NotationPart): boolean {
  if (item.type === "group") return item.branches.flat().some(hasLineEnd);
  return item.type === "text" && item.text.includes("\n");
}

class NotationParser {
  private position = 0;
  private choices = 0;

  constructor(
    private readonly line: string,
    private readonly levels: readonly string[],
  ) {}

  parse(): NotationPart[] {
    const items = this.readItems("");
    return items.length > 0 ? items : reject("this is empty; write a line like '{time} {message}'");
  }

  private readItems(stops: string): NotationPart[] {
    const { line } = this;
    const items: NotationPart[] = [];
    while (this.position < line.length && !stops.includes(line.charAt(this.position))) {
      if (line[this.position] === "{") {
        items.push(this.readBraces());
        continue;
      }
      if (line[this.position] === "}") this.fail('this "}" closes nothing; write \\} for a brace');
      const isEscaped = line[this.position] === "\\" && this.position + 1 < line.length;
      const char = line.charAt(isEscaped ? ++this.position : this.position).replace("\t", " ");
      const text = (isEscaped && ESCAPES[char]) || char;
      const last = items.at(-1);
      if (last?.type === "text") last.text = (last.text + text).replace(/ {2}$/, " ");
      else items.push({ type: "text", text });
      this.position++;
    }
    return items;
  }

  private readBraces(): NotationPart {
    const start = this.position;
    OPENING.lastIndex = start;
    const [opening, sign, name = "_", equals, type] =
      OPENING.exec(this.line) ??
      this.fail("expected a field such as {name}; write \\{ for a brace");
    this.position += opening.length;
    if (!sign && !equals) return { type: "field", name, spelling: this.spellingOf(name, type) };

    const branches = [this.readItems("|}")];
    while (this.line[this.position] === "|") {
      this.position++;
      branches.push(this.readItems("|}"));
    }
    if (this.line[this.position++] !== "}") this.fail('this "{" is never closed', start);
    if ((sign === "?" || branches.length > 1) && ++this.choices > MOST_CHOICES)
      this.fail(
        `a line can have ${MOST_CHOICES} optional parts and choices; give several lines`,
        start,
      );
    return { type: "group", name, sign: sign === "?" || sign === "*" ? sign : "", branches };
  }

  private spellingOf(name: string, type: string | undefined): FieldType | undefined {
    if (type?.[0] === "[") {
      const set = setOf(type.slice(1, -1));
      return set.has(0x0a) || set.has(0x0d)
        ? reject(`the class ${toText(type)} holds a line end; leave that out`)
        : [`${type}+`];
    }
    const names = Object.keys(FIELD_TYPES);
    if (type && !names.includes(type))
      reject(`unknown type "${type}"${suggest(type, names) || `; use ${listChoices(names)}`}`);
    if (type) return FIELD_TYPES[type];
    if (name !== "level") return Object.hasOwn(OWN_TYPES, name) ? OWN_TYPES[name] : undefined;
    const own = this.levels.toSorted((a, b) => b.length - a.length).map(anyCase);
    return [`(?:${[...own, OWN_TYPES.level?.[0]].join("|")})`];
  }

  private fail(problem: string, position = this.position): never {
    return reject(`at "${toText(this.line.slice(position, position + 20))}": ${problem}`);
  }
}

function escapeLiteral(text: string): string {
  return text.replaceAll(ONE_SPACE, " ").replace(/[^\w\x80-\xff]/g, "\\$&");
}

function anyCase(word: string): string {
  return escapeLiteral(word).replace(/[a-z]/g, (letter) => `[${letter}${letter.toUpperCase()}]`);
}

/** `after` is what follows these items, up to the end of the line. */
function emit(
  items: readonly NotationPart[],
  after: readonly NotationPart[],
  flags: Record<string, number>,
): string {
  const parts = items.map((item, index) => {
    const rest = [...items.slice(index + 1), ...after];
    if (item.type === "text") return emitText(item.text, rest);
    const [pattern, type = VALUE_GUESSED] =
      item.type === "field" ? (item.spelling ?? freeField(rest)) : [emitGroup(item, rest, flags)];
    if (item.name === "_") return pattern;
    flags[item.name] ??= type;
    return `(?<${item.name}>${pattern})`;
  });
  return parts.join("");
}

function emitGroup(
  { sign, branches }: NotationPart & { type: "group" },
  rest: readonly NotationPart[],
  flags: Record<string, number>,
): string {
  const again: NotationPart[] =
    sign === "*" ? [{ type: "group", name: "_", sign: "?", branches }] : [];
  const patterns = branches.map((branch) => emit(branch, [...again, ...rest], flags));
  return `(?:${patterns.join("|")})${sign}`;
}

function emitText(text: string, [next, ...more]: readonly NotationPart[]): string {
  const isBeforeRest = next?.type === "field" && !next.spelling && more.length === 0;
  // An inner line keeps its indentation, and a line may have lost the space before an empty message.
  const last = next?.type === "field" && next.name === "line" ? "(?: |$)" : "(?:[ \\t]+|$)";
  return [...text]
    .map((char, index) => {
      if (char === " ") return isBeforeRest && index === text.length - 1 ? last : "[ \\t]+";
      return char === "\n" ? "[ \\t]*\\n" : escapeLiteral(char);
    })
    .join("");
}

/** A field with no type runs to the text that follows it. */
function freeField(rest: readonly NotationPart[]): FieldType {
  const [next] = rest;
  if (!next) return [".*"];
  const needle = next.type === "text" ? (/^ ?[^ \n]+/.exec(next.text)?.[0] ?? "") : "";
  if (needle.length > 1)
    return [`(?>${escapeLiteral(needle.slice(0, LONGEST_NEEDLE))})`, VALUE_GUESSED | VALUE_TRIMMED];
  const stops = firstCharacters(rest).replaceAll("\n", "");
  if (stops.includes(" ")) return [`[^${escapeLiteral(stops)}\\t]+`];
  return [`[^${escapeLiteral(stops)}]*`, VALUE_GUESSED | VALUE_TRIMMED];
}

function firstCharacters([next, ...more]: readonly NotationPart[]): string {
  if (next?.type !== "group") return next?.type === "text" ? next.text.charAt(0) : next ? " " : "";
  const own = next.branches.map((branch) => firstCharacters(branch.length > 0 ? branch : more));
  return own.join("") + (next.sign ? firstCharacters(more) : "");
}
