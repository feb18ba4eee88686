import { beforeReturns, skipBlanks, toText, unescapeString } from "../text/characters.ts";
import { type Field, fieldOf, type Member, stringField } from "../text/field.ts";
import { scanArray, scanObject, textAfter } from "../text/json.ts";
import { scanLogfmt, scanProse } from "../text/pairs.ts";
import {
  END_OF_LIST,
  MOST_LISTED_KEYS,
  SYNTAX_JSON,
  SYNTAX_LOGFMT,
  SYNTAX_PROSE,
  VALUE_AFTER_WORDS,
  VALUE_ARRAY,
  VALUE_OBJECT,
  WALK_BROKEN,
  WALK_WHOLE,
  WALK_WITH_TEXT,
} from "../text/syntax-codes.ts";
import { isDurationWithUnit } from "../vocabulary/durations.ts";
import type { KeySet } from "../vocabulary/keys.ts";
import { Line, LineText } from "./line.ts";
import { LineSpan } from "./line-span.ts";
import type { Chain, KnownKeys } from "./trace.ts";

/**
 * The members of a JSON object, or the pairs of a line. Under a trace, the kernel's list of the known
 * keys among them is pinned, so an answer may rest on which of those keys are there, and on their types.
 */
export class Members {
  readonly all: Member[];
  /** One of the WALK codes. */
  readonly outcome: number;
  /** The line without its end. */
  private readonly text: string;
  /** What is no member. */
  private readonly unparsed: string = "";
  /** In logfmt, where the first member after a stray word starts. */
  private readonly afterWords: number = Infinity;
  private walk: { chain: Chain; listed: Member[] } | undefined;
  private values: Map<number, LineSpan> | undefined;

  constructor(
    readonly line: Line,
    readonly start: number,
    readonly syntax: number,
  ) {
    const whole = line.source.text;
    const text = whole.slice(0, beforeReturns(whole, start, whole.indexOf("\n", start)));
    this.text = text;
    this.outcome = WALK_WHOLE;
    if (syntax === SYNTAX_JSON) {
      const object = scanObject(text, start);
      const isAtEnd = (text[skipBlanks(text, object.end)] ?? "\r") === "\r";
      this.all = object.members;
      this.unparsed = textAfter(text, object);
      this.outcome = object.isClosed ? (isAtEnd ? WALK_WHOLE : WALK_WITH_TEXT) : WALK_BROKEN;
      if (!object.isClosed) line.markUntraceable();
    } else if (syntax === SYNTAX_LOGFMT) {
      const { members, words, leading } = scanLogfmt(text, start);
      this.all = members;
      this.unparsed = words.join(" ");
      this.afterWords = members[leading]?.start ?? Infinity;
      if (words.length > 0)
        this.outcome = members.length > words.length ? WALK_WITH_TEXT : WALK_BROKEN;
    } else {
      this.all = scanProse(text, start, isDurationWithUnit);
    }
    if (line.chain) this.pinList(line.chain.trace.keys);
  }

  /** The members that have one of these keys, in the order of the line. Nested ones have dotted names. */
  select<K>({ keys, parents }: KeySet<K>): [member: Member, key: K, name: string][] {
    const found: [Member, K, string][] = [];
    this.visit(this.all, "", (member, name) => {
      const key = keys.get(name);
      if (key !== undefined) found.push([member, key, name]);
      return member.type === VALUE_OBJECT && parents.has(name);
    });
    return found;
  }

  followsWords({ start }: Member): boolean {
    return start >= this.afterWords;
  }

  /** The objects in the array under a key. No template can stand for this. */
  objectsIn(key: string): Members[] {
    const list = this.all.find((member) => member.key === key && member.type === VALUE_ARRAY);
    const items = list ? scanArray(this.text, list.start) : [];
    this.line.markUntraceable();
    return items
      .filter(({ type }) => type === VALUE_OBJECT)
      .map(
        ({ start, end }) =>
          new Members(this.line.replaced(this.text.slice(start, end)), 0, SYNTAX_JSON),
      );
  }

  /** The same object each time. */
  valueOf(member: Member): LineSpan {
    const { start, end, type } = member;
    this.values ??= new Map();
    const known = this.values.get(start);
    if (known) return known;
    const index = this.walk?.listed.findIndex((listed) => listed.start === start) ?? -1;
    if (index < 0) this.line.markUntraceable();
    const side = (offset: number, at: number): Line => {
      const walk = index < 0 ? undefined : this.walk?.chain;
      const chain = walk?.trace.addChain(
        { type: "value", walk, side: 2 * index + offset },
        at,
        this.line.source,
      );
      return new Line(this.line.source, chain);
    };
    const value = new LineSpan(side(0, start), start, { line: side(1, end), at: end }, type);
    this.values.set(start, value);
    return value;
  }

  /** Each field with the position of its value. What could not be read comes last, as `unparsed`. */
  addFields(add: (field: Field, start: number) => void): void {
    for (const { key, start, end, type } of this.all)
      add(fieldOf(unescapeString(toText(key)), toText(this.text.slice(start, end)), type), start);
    if (this.unparsed) add(stringField("unparsed", toText(this.unparsed)), -1);
  }

  /** `see` says whether to go into the member. */
  private visit(
    members: readonly Member[],
    prefix: string,
    see: (member: Member, name: string) => boolean,
  ): void {
    for (const member of members) {
      const hasEscape = member.key.includes("\\");
      if (hasEscape) this.line.markUntraceable();
      const name = prefix + (hasEscape ? unescapeString(toText(member.key)) : toText(member.key));
      if (!see(member, name)) continue;
      const inner = scanObject(this.text.slice(0, member.end), member.start);
      if (!inner.isClosed) this.line.markUntraceable();
      this.visit(inner.members, `${name}.`, see);
    }
  }

  private pinList(keys: KnownKeys): void {
    const found: { member: Member; id: number; order: number }[] = [];
    this.visit(this.all, "", (member, name) => {
      const key = keys.get(name);
      if (key && (key.isInProse || this.syntax !== SYNTAX_PROSE))
        found.push({ member, id: key.id, order: key.order });
      return member.type === VALUE_OBJECT && key?.isParent === true;
    });
    if (found.length > MOST_LISTED_KEYS) this.line.markUntraceable();
    found.sort((a, b) => a.order - b.order);
    const entries = found.map(({ member, id }) => {
      const flags = member.type | (this.followsWords(member) ? VALUE_AFTER_WORDS : 0);
      return String.fromCharCode(id & 0xff, id >> 8, flags);
    });
    const text =
      String.fromCharCode(this.outcome) + entries.join("") + String.fromCharCode(END_OF_LIST);
    const { syntax } = this;
    const list = this.line.moved(
      this.start,
      (from) => ({ type: "walk", from, syntax }),
      0,
      new LineText(text),
    );
    list.read(0, text.length);
    if (list.chain) this.walk = { chain: list.chain, listed: found.map(({ member }) => member) };
  }
}
