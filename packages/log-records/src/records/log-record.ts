import type { Grammar, ReadLine } from "../grammar/grammar.ts";
import { durationsOf, fieldsOf, type PlacedField } from "../grammar/lookup.ts";
import {
  KIND_BANNER,
  KIND_MASK,
  LEVEL_MASK,
  PARTIAL,
  STREAM_SHIFT,
  STREAM_SKIPPED,
} from "../line-code.ts";
import type { LineSpan } from "../matching/line-span.ts";
import { stripColors, toText, trimLine } from "../text/characters.ts";
import type { Field } from "../text/field.ts";
import { childrenOf, findField } from "../text/json.ts";
import type { TimeCache } from "../time/time-cache.ts";
import type { TimeResolver } from "../time/time-resolver.ts";
import { readDuration } from "../vocabulary/durations.ts";
import { type Level, levelName } from "../vocabulary/levels.ts";

/** What the records of one input share. */
export interface Origin {
  readonly name: string;
  /** Where a line only carries an entry, as in the journal: the text that stands for it. */
  readonly show?: ((line: string) => string) | undefined;
  readonly grammar: Grammar;
  readonly clock: TimeResolver;
  readonly times: TimeCache;
  /** Milliseconds in one unit of a duration that names none. */
  readonly durationUnitMs: number;
  onInvalidText(): void;
}

const REPLACEMENT_CHARACTER = "\xef\xbf\xbd";

/** Log4j, protobuf and OpenTelemetry write a time as a pair of seconds and nanoseconds. */
function spellTime(field: Field): string {
  const [seconds, nanos, ...more] = childrenOf(field);
  const isPair = seconds && more.length === 0 && /^(?:0|.*[Ss]econds?)$/.test(seconds.key);
  return isPair ? `${seconds.text}.${(nanos?.text ?? "").padStart(9, "0")}` : field.text;
}

export function isBanner(code: number): boolean {
  return (code & KIND_MASK) === KIND_BANNER;
}

/** One record. Nothing is decoded or read until it is asked for. */
export class LogRecord {
  readonly level: Level;
  /** What the kernel has found already, so that the grammar need not be asked. Null is no time. */
  cellTime: number | null | undefined;
  cellFields: Map<string, Field | undefined> | undefined;
  private knownFields: PlacedField[] | undefined;
  private knownTime: { source: LineSpan | undefined; value: number | undefined } | undefined;

  /**
   * `code` is that of the first line, once it is grouped. `lines` are the bytes as read, one character
   * for each, line ends included. A record that `continues` another holds only lines that came after
   * the other was passed on.
   */
  constructor(
    readonly origin: Origin,
    readonly code: number,
    readonly lines: string[],
    private knownHead?: ReadLine,
    readonly continues?: LogRecord,
  ) {
    this.level = code & LEVEL_MASK;
  }

  /** What the grammar makes of the first line. */
  get head(): ReadLine {
    const { lines } = this;
    this.knownHead ??=
      this.continues?.head ??
      this.origin.grammar.read(lines[0] ?? "\n", () => lines.slice(1).values());
    return this.knownHead;
  }

  /** Its lines have the prefix of a container or the like. */
  get hasPrefix(): boolean {
    return this.code >> STREAM_SHIFT > STREAM_SKIPPED;
  }

  /** A line between files, as tail prints it. Only raw output has it, and nothing counts it. */
  get isBanner(): boolean {
    return isBanner(this.code);
  }

  /** Milliseconds since 1970. */
  get time(): number | undefined {
    return this.cellTime === undefined ? this.readTime().value : (this.cellTime ?? undefined);
  }

  /** The time as it was written, also where it is not understood. */
  get timeText(): string | undefined {
    return (this.readTime().source ?? this.head.reading.times[0])?.toField("").text;
  }

  /** The names of the layouts that read it, from the outside in. */
  get layouts(): readonly string[] {
    const { reading, context } = this.head;
    // Some take part only in the reading of the message.
    return reading.parts && context.layouts;
  }

  get message(): string | undefined {
    const message = this.head.reading.parts.message?.toField("").text;
    if (message?.includes("\ufffd")) this.decode(this.lines[0] ?? "");
    return message;
  }

  /** In milliseconds. */
  get duration(): number | undefined {
    for (const { value, unitMs } of durationsOf(this.head.reading.parts)) {
      const duration = readDuration(value.toField("").text, unitMs ?? this.origin.durationUnitMs);
      if (duration !== undefined) return duration;
    }
    return undefined;
  }

  /** The lines after the header, without their wrappers. */
  get stack(): string | undefined {
    if (this.lines.length === 1 && !this.continues) return undefined;
    const lines = this.unwrapLines().slice(this.continues ? 0 : 1 + this.head.context.laterLines);
    return this.decode(lines.join("\n")).trimEnd() || undefined;
  }

  /** All of the record as it was written. */
  get text(): string {
    const { show } = this.origin;
    const lines = show ? this.lines.map(show) : this.lines;
    return this.decode(lines.length === 1 ? (lines[0] ?? "") : lines.join(""));
  }

  /** One of its lines as raw output has it, with a character for each byte. */
  shownLine(index: number): string {
    const line = this.lines[index] ?? "";
    return this.origin.show?.(line) ?? line;
  }

  /** All of the record as the program wrote it, without colours or wrappers. */
  get unwrappedText(): string {
    return this.decode(this.unwrapLines().join("\n"));
  }

  /** The fields other than those that gave the time, the level and the message. */
  get otherFields(): Field[] {
    const { source } = this.readTime();
    const { consumed } = this.head.reading.parts;
    const leftOut = source ? [source, ...consumed] : consumed;
    return this.fields().flatMap(({ field, is }) => (leftOut.some(is) ? [] : field));
  }

  /** Nearly the same, without the cost of reading the time: all that may be one is left out. */
  get untimedFields(): Field[] {
    const { times, parts } = this.head.reading;
    const leftOut = [...times, ...parts.consumed];
    return this.fields().flatMap(({ field, is }) => (leftOut.some(is) ? [] : field));
  }

  /** A field by name. `time`, `level`, `message`, `duration` and `stack` are the same in any format. */
  field(name: string): Field | undefined {
    if (this.cellFields?.has(name)) return this.cellFields.get(name);
    const named = (text: string | undefined, type: Field["type"] = "string"): Field | undefined =>
      text === undefined ? undefined : { key: name, text, type };
    const find = (): Field | undefined =>
      findField(
        this.fields().map(({ field }) => field),
        name,
      );
    switch (name) {
      case "time":
        return named(this.time === undefined ? undefined : new Date(this.time).toISOString());
      case "level":
        return named(levelName(this.level));
      case "message":
        return named(this.message);
      case "duration":
        return named(this.duration?.toString(), "number");
      case "stack": {
        const own = this.continues ? undefined : find();
        const { stack } = this;
        return stack === undefined ? own : named(own ? `${own.text}\n${stack}` : stack);
      }
      default:
        return find();
    }
  }

  private fields(): PlacedField[] {
    if (!this.knownFields) this.decode(this.lines[0] ?? "");
    this.knownFields ??= fieldsOf(this.head.reading.parts);
    return this.knownFields;
  }

  /** Makes whole lines, too, of those that a container runtime cut into pieces. */
  private unwrapLines(): string[] {
    if (!this.head.context.body) return this.lines.map((line) => trimLine(stripColors(line)));
    const bodies: string[] = [];
    let isCut = false;
    for (const line of this.lines) {
      const { code, body } = this.origin.grammar.read(line);
      bodies.push(isCut ? bodies.pop() + body() : body());
      isCut = (code & PARTIAL) !== 0;
    }
    return bodies;
  }

  private readTime(): { source: LineSpan | undefined; value: number | undefined } {
    if (this.knownTime) return this.knownTime;
    this.knownTime = { source: undefined, value: undefined };
    for (const source of this.head.reading.times) {
      const value = this.origin.clock.read(spellTime(source.toField("")));
      if (value === undefined) continue;
      this.knownTime = { source, value };
      break;
    }
    return this.knownTime;
  }

  private decode(bytes: string): string {
    const text = toText(bytes);
    if (text !== bytes && text.includes("\ufffd") && !bytes.includes(REPLACEMENT_CHARACTER))
      this.origin.onInvalidText();
    return text;
  }
}
