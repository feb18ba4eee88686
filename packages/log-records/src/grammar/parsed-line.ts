import type { LineSpan } from "../matching/line-span.ts";
import type { Members } from "../matching/members.ts";
import type { Level } from "../vocabulary/levels.ts";

// The families that --format chooses among. A reading has a bit for each of its layers.
export const FORMAT_JSON = 1;
export const FORMAT_LOGFMT = 2;
export const FORMAT_TEXT = 4;
export const FORMAT_ACCESS = 8;

/** A field that is known by its place. Several values are joined by spaces. */
export interface NamedField {
  readonly key: string;
  readonly values: LineSpan[];
}

export interface Duration {
  readonly value: LineSpan;
  /** Milliseconds in one unit of a bare number, where that is known. */
  readonly unitMs: number | undefined;
}

export interface LineParts {
  readonly message: LineSpan | undefined;
  readonly fields: readonly (Members | NamedField)[];
  /** Members that gave the level, the message or an inner line. Output does not repeat them. */
  readonly consumed: readonly LineSpan[];
  /** It counts before any key that is known to hold a duration. */
  readonly duration?: Duration | undefined;
}

/** What a line says. Most lines are judged by kind and level alone, so the rest waits until it is asked for. */
export class ParsedLine {
  /** The level is a bare word that may be prose, so it does not override a wrapper's. */
  isWeak = false;
  /** The level comes from a row of known trouble. */
  isInferred = false;
  private knownTimes: readonly LineSpan[] | undefined;
  private knownParts: LineParts | undefined;

  constructor(
    public kind: number,
    public level: Level,
    readonly formats: number,
    private readonly findTimes: () => readonly LineSpan[],
    private readonly findParts: () => LineParts,
  ) {}

  /** Spellings of the time, best first. The first that can be read is the record's time. */
  get times(): readonly LineSpan[] {
    this.knownTimes ??= this.findTimes();
    return this.knownTimes;
  }

  get parts(): LineParts {
    this.knownParts ??= this.findParts();
    return this.knownParts;
  }

  /** The same with more fields after its own, and with times to fall back on. */
  extended(fields: () => LineParts["fields"], times = (): readonly LineSpan[] => []): ParsedLine {
    const parts = (): LineParts => ({ ...this.parts, fields: [...this.parts.fields, ...fields()] });
    const reading = new ParsedLine(
      this.kind,
      this.level,
      this.formats,
      () => [...this.times, ...times()],
      parts,
    );
    reading.isWeak = this.isWeak;
    return reading;
  }
}

export function noTimes(): LineSpan[] {
  return [];
}

export function named(key: string, value: LineSpan): NamedField {
  return { key, values: [value] };
}
