// JSON and logfmt, whose keys tell the level, the time and the message.

import { DURATION_UNITS } from "@pipewright/cli-kit";
import type { Layout } from "../layouts/layout.ts";
import { KIND_STRUCTURED, LEVEL_UNKNOWN } from "../line-code.ts";
import { setOf } from "../matching/byte-set.ts";
import type { Line } from "../matching/line.ts";
import { LineSpan } from "../matching/line-span.ts";
import type { Members } from "../matching/members.ts";
import { BytePattern } from "../matching/pattern.ts";
import { stripColors, toText } from "../text/characters.ts";
import type { Member } from "../text/field.ts";
import { SYNTAX_JSON, VALUE_ARRAY, VALUE_LITERAL, VALUE_QUOTED } from "../text/syntax-codes.ts";
import { KEPT_TIME_RANK, type KeySet, type RankedKey } from "../vocabulary/keys.ts";
import { type Level, SCALES, type Scale } from "../vocabulary/levels.ts";
import type { LineContext } from "./context.ts";
import { levelAt, levelOfStatus } from "./level-values.ts";
import { BLANK } from "./message.ts";
import {
  FORMAT_JSON,
  FORMAT_LOGFMT,
  type LineParts,
  type NamedField,
  named,
  ParsedLine,
} from "./parsed-line.ts";
import { joinTime } from "./split-time.ts";
import { unwrap } from "./wrapping.ts";

const VALUE_END = new BytePattern("(?:[+-]\\d+)?[ \\t]*$");
const STATUS = new BytePattern("[1-5]\\d\\d$");
const NEXT_TAG = new BytePattern('[[,] *"');
const TAG_END = new BytePattern('"');
const IN_TAG = setOf('^"');
const LONGEST_OWN_LEVEL = 40;
/** These keys of a layout do not become fields of their own. */
const SPECIAL_KEYS = new Set(["time", "level", "message", "duration", "line"]);

/** The members that have one of these keys, best first. */
export function ranked<K extends RankedKey>(
  members: Members,
  keys: KeySet<K>,
): [Member, K, string][] {
  const found = members.select(keys);
  return found.length > 1 ? found.sort(([, a], [, b]) => a.rank - b.rank) : found;
}

export interface KeyedLevel {
  readonly level: Level;
  readonly member: Member;
  readonly name: string;
}

export function findLevel(members: Members, { rules }: LineContext): KeyedLevel | undefined {
  for (const [member, { scale }, name] of ranked(members, rules.keys.level)) {
    const level = levelOfMember(members, member, scale);
    if (level) return { level, member, name };
  }
  return undefined;
}

function levelOfMember(
  members: Members,
  member: Member,
  scale: Scale,
  own?: Layout["levels"],
): Level {
  if (member.type >= VALUE_LITERAL) return LEVEL_UNKNOWN;
  const line = members.valueOf(member).open();
  const word = own && line.read(0, Math.min(line.source.ownLength, LONGEST_OWN_LEVEL)).trim();
  const spelling = word?.replace(/[A-Z]+/g, (capitals) => capitals.toLowerCase()) ?? "";
  if (own && Object.hasOwn(own, spelling)) return own[spelling] ?? LEVEL_UNKNOWN;
  return levelAt(line, line.skip(0, BLANK), scale, VALUE_END);
}

/** The first of a list of tags that is a level. */
function levelInList(line: Line): Level {
  for (
    let at = NEXT_TAG.end(line, 0);
    at >= 0;
    at = NEXT_TAG.end(line, line.skip(at, IN_TAG) + 1)
  ) {
    const level = levelAt(line, at, SCALES.none, TAG_END);
    if (level || !line.is(line.skip(at, IN_TAG), '"')) return level;
  }
  return LEVEL_UNKNOWN;
}

export function keyedReading(members: Members, context: LineContext): ParsedLine {
  return new KeyedLine(members, context).read();
}

class KeyedLine {
  private readonly byName = new Map<string, Member>();
  private readonly own: KeyedLevel | undefined;
  private readonly layout: Layout | undefined;

  constructor(
    private readonly members: Members,
    private readonly context: LineContext,
  ) {
    const { layouts } = context.rules;
    for (const [member, , name] of members.select(layouts.keys()).reverse())
      this.byName.set(name, member);
    this.own = findLevel(members, context);
    this.layout = layouts.keyed().find((layout) => this.fits(layout));
  }

  read(): ParsedLine {
    const { members, context, layout } = this;
    const isJson = members.syntax === SYNTAX_JSON;
    context.use(layout?.name ?? (isJson ? "json" : "logfmt"));
    const batch = layout?.batch && this.worstOfBatch(layout.batch);
    if (batch) return batch.extended(() => [members]);

    const [level, source] = this.level();
    const inner = this.pick("line");
    const reading = new ParsedLine(
      KIND_STRUCTURED,
      level,
      layout?.stream ? 0 : isJson ? FORMAT_JSON : FORMAT_LOGFMT,
      () => this.times(),
      () => this.parts(source, inner),
    );
    if (!layout || !inner) return reading;
    const line = this.open(inner);
    const { text, ownLength } = line.source;
    // The kernel copies nothing so long, so no template meets a line that was cut.
    const isPartial = ownLength > (layout.cutAt ?? Infinity) && text[ownLength - 2] !== "\n";
    if (isPartial) line.markUntraceable();
    const field = (name: string): LineSpan | undefined => this.valueOf(this.pick(name));
    const body = LineSpan.between(line, 0, ownLength);
    return unwrap(
      { layout, reading, field, body, start: { line, at: 0 }, line: members.line, isPartial },
      context,
    );
  }

  /** A line with a level of its own is no envelope, whatever other keys it has. */
  private fits(layout: Layout): boolean {
    const { marks = [], keys, batch } = layout;
    if (!marks.every((names) => names.some((name) => this.byName.has(name)))) return false;
    if (!keys?.line && !batch) return true;
    const { own, context } = this;
    if (own && (!keys?.level?.includes(own.name) || own.name === context.rules.overrides.levelKey))
      return false;
    const type = this.pick("line", layout)?.type;
    return Boolean(batch) || type === VALUE_QUOTED || type === VALUE_ARRAY;
  }

  private pick(field: string, layout = this.layout): Member | undefined {
    for (const name of layout?.keys?.[field] ?? [])
      if (this.byName.has(name)) return this.byName.get(name);
    return undefined;
  }

  private valueOf(member: Member | undefined): LineSpan | undefined {
    return member && this.members.valueOf(member);
  }

  /** journalctl writes a message that has control characters as an array of its bytes. */
  private open(member: Member): Line {
    const value = this.members.valueOf(member);
    if (member.type !== VALUE_ARRAY) return value.open();
    const { bytes } = value;
    const isBytes = /^\[[\d, ]+\]$/.test(bytes);
    const decoded = isBytes
      ? Buffer.from(bytes.slice(1, -1).split(",").map(Number)).toString("latin1")
      : bytes;
    return value.line.replaced(stripColors(decoded));
  }

  private level(): [level: Level, source?: Member] {
    const { members, layout, own, context } = this;
    const isChosen = own && own.name === context.rules.overrides.levelKey;
    const member = isChosen ? undefined : this.pick("level");
    const isList = member?.type === VALUE_ARRAY;
    const level = isList
      ? levelInList(members.valueOf(member).open())
      : member &&
        levelOfMember(members, member, SCALES[layout?.levelScale ?? "none"], layout?.levels);
    if (level) return isList ? [level] : [level, member];
    if (own) return [own.level, own.member];
    const status = this.valueOf(this.pick("status"))?.open();
    if (status && STATUS.isAt(status, 0)) return [levelOfStatus(status, 0)];
    const isSilent = layout?.level && members.select(context.rules.keys.level).length === 0;
    return [(isSilent && layout.level) || LEVEL_UNKNOWN];
  }

  /** The key that the user named, the layout's, and then the usual ones. */
  private candidates(role: "time" | "message"): Member[] {
    const usual = ranked(this.members, this.context.rules.keys[role]);
    const own = this.pick(role);
    const chosen = usual.filter(([, { rank }]) => rank === 0).map(([member]) => member);
    return [...chosen, ...(own ? [own] : []), ...usual.map(([member]) => member)];
  }

  private times(): LineSpan[] {
    const { members } = this;
    const times = this.candidates("time").map((member) => members.valueOf(member));
    const [date] =
      members.select(this.context.rules.keys.time).find(([, , name]) => /^date$/i.test(name)) ?? [];
    const zone = (): string =>
      this.valueOf(members.all.find(({ key }) => /^(?:tz|timezone)$/i.test(key)))?.bytes ?? "";
    return joinTime(this.valueOf(date), times[0], zone) ?? times;
  }

  private parts(level: Member | undefined, inner: Member | undefined): LineParts {
    const { members, layout } = this;
    const message = inner
      ? undefined
      : this.candidates("message").find(({ type }) => type < VALUE_LITERAL);
    const time = layout?.stream && this.pick("time");
    const duration = this.valueOf(this.pick("duration"));
    const kept = [level, message, this.candidates("time")[0]].filter((member) =>
      this.staysField(member),
    );
    // As copies, since the members themselves are left out of the output.
    const copies = kept.map((member) => {
      const { line, start, end, flags } = members.valueOf(member);
      return named(toText(member.key), new LineSpan(line, start, end, flags));
    });
    return {
      message: this.valueOf(message),
      fields: [members, ...copies, ...this.aliases()],
      consumed: [level, message, inner, time, ...kept].flatMap(
        (member) => this.valueOf(member) ?? [],
      ),
      duration: duration && {
        value: duration,
        unitMs: DURATION_UNITS.get(layout?.durationUnit ?? ""),
      },
    };
  }

  /** A key that is none of the usual ones stays a field, though it gave the level, the message or the time. */
  private staysField(member: Member | undefined): member is Member {
    if (!member || !this.members.all.includes(member)) return false;
    const { level, message, time } = this.context.rules.keys;
    const key = toText(member.key);
    const timeRank = time.keys.get(key)?.rank ?? KEPT_TIME_RANK;
    return !level.keys.has(key) && !message.keys.has(key) && timeRank === KEPT_TIME_RANK;
  }

  /** The fields that the layout finds under other names, so that `status` is the same in any log. */
  private aliases(): NamedField[] {
    return Object.keys(this.layout?.keys ?? {}).flatMap((name) => {
      const value =
        SPECIAL_KEYS.has(name) || this.byName.has(name) ? undefined : this.valueOf(this.pick(name));
      return value ? named(name, value) : [];
    });
  }

  /** A line that holds many records. The worst of them speaks for it. */
  private worstOfBatch(path: readonly string[]): ParsedLine | undefined {
    const { context } = this;
    let objects = [this.members];
    for (const name of path) objects = objects.flatMap((object) => object.objectsIn(name));
    const levels = objects.map((object) => findLevel(object, context)?.level ?? LEVEL_UNKNOWN);
    const worst = objects[levels.indexOf(levels.reduce((a, b) => Math.max(a, b), 0))];
    return worst && keyedReading(worst, context);
  }
}
