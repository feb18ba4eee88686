import type { Field } from "../formats/field.ts";
import { childrenOf, findField } from "../formats/json.ts";
import type { LineParser } from "../formats/line-parser.ts";
import type { Content, ParsedLine } from "../formats/parsed-line.ts";
import { findRanked } from "../formats/structured.ts";
import { joinPartials, type Unwrapped } from "../formats/wrappers.ts";
import type { Clock } from "../time/clock.ts";
import { durationKeys, readDuration } from "../vocabulary/durations.ts";
import { type Level, levelName } from "../vocabulary/levels.ts";

/** What the records of one input share. */
export interface Origin {
  readonly name: string;
  readonly parser: LineParser;
  readonly clock: Clock;
  /** Milliseconds in one unit of a duration that names none. */
  readonly durationUnitMs: number;
  onInvalidText(): void;
}

const NON_ASCII = /[\x80-\xff]/;
const REPLACEMENT_CHARACTER = "\xef\xbf\xbd";

/** Log4j, protobuf and OpenTelemetry write a time as a pair of seconds and nanoseconds. */
function timeText(field: Field): string {
  const [seconds, nanos, ...more] = childrenOf(field);
  const isPair = seconds && more.length === 0 && /^(?:0|.*[Ss]econds?)$/.test(seconds.key);
  return isPair ? `${seconds.text}.${(nanos?.text ?? "").padStart(9, "0")}` : field.text;
}

/** One record. Nothing is decoded or parsed until it is asked for. */
export class LogRecord {
  private knownContent: Content | undefined;
  private knownTime: { field: Field | undefined; value: number | undefined } | undefined;

  /**
   * `lines` are the bytes as read, one character for each, line ends included. A record that
   * `continues` another holds only lines that came after the other was passed on.
   */
  constructor(
    readonly origin: Origin,
    readonly level: Level,
    readonly lines: string[],
    private readonly parsed?: ParsedLine,
    readonly continues?: LogRecord,
  ) {}

  /** Milliseconds since 1970. */
  get time(): number | undefined {
    return this.readTime().value;
  }

  get message(): string | undefined {
    return this.content().message;
  }

  /** In milliseconds. */
  get duration(): number | undefined {
    const { keys, parents } = durationKeys();
    for (const [{ text }, { unitMs }] of findRanked(this.content().fields, keys, parents)) {
      const duration = readDuration(text, unitMs ?? this.origin.durationUnitMs);
      if (duration !== undefined) return duration;
    }
    return undefined;
  }

  /** The lines after the first, without their wrappers. */
  get stack(): string | undefined {
    if (this.lines.length === 1 && !this.continues) return undefined;
    const lines = this.unwrapLines().slice(this.continues ? 0 : 1);
    return (
      lines
        .map(({ text }) => text)
        .join("\n")
        .trimEnd() || undefined
    );
  }

  /** All of the record as it was written. */
  get text(): string {
    return this.decode(this.lines.length === 1 ? (this.lines[0] ?? "") : this.lines.join(""));
  }

  /** All of the record as the program wrote it, without colours or wrappers. */
  get unwrappedText(): string {
    return this.unwrapLines()
      .map(({ text }) => text)
      .join("\n");
  }

  /** The fields other than those that gave the time, the level and the message. */
  get otherFields(): Field[] {
    const { fields, consumed } = this.content();
    const time = this.readTime().field;
    return fields.filter((field) => field !== time && !consumed.includes(field));
  }

  /** A field by name. `time`, `level`, `message`, `duration` and `stack` are the same in any format. */
  field(name: string): Field | undefined {
    const named = (text: string | undefined, type: Field["type"] = "string"): Field | undefined =>
      text === undefined ? undefined : { key: name, text, type };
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
        const own = this.continues ? undefined : findField(this.content().fields, name);
        const { stack } = this;
        return stack === undefined ? own : named(own ? `${own.text}\n${stack}` : stack);
      }
      default:
        return findField(this.content().fields, name);
    }
  }

  private content(): Content {
    this.knownContent ??= this.continues?.content() ?? (this.parsed ?? this.parseHead()).content();
    return this.knownContent;
  }

  private parseHead(): ParsedLine {
    const { parser } = this.origin;
    const first = parser.unwrap(this.decode(this.lines[0] ?? ""));
    return parser.parse((first.isPartial && this.unwrapLines()[0]) || first);
  }

  private unwrapLines(): Unwrapped[] {
    return joinPartials(this.lines.map((line) => this.origin.parser.unwrap(this.decode(line))));
  }

  private readTime(): { field: Field | undefined; value: number | undefined } {
    if (this.knownTime) return this.knownTime;
    this.knownTime = { field: undefined, value: undefined };
    for (const field of this.content().times) {
      const value = this.origin.clock.read(timeText(field));
      if (value === undefined) continue;
      this.knownTime = { field, value };
      break;
    }
    return this.knownTime;
  }

  private decode(bytes: string): string {
    if (!NON_ASCII.test(bytes)) return bytes;
    const text = Buffer.from(bytes, "latin1").toString();
    if (text.includes("\ufffd") && !bytes.includes(REPLACEMENT_CHARACTER))
      this.origin.onInvalidText();
    return text;
  }
}
