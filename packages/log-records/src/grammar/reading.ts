import type { Members } from "../matching/members.ts";
import type { Value } from "../matching/value.ts";
import type { Level } from "../vocabulary/levels.ts";

// The families that --format chooses among. A reading has a bit for each of its layers.
export const FORMAT_JSON = 1;
export const FORMAT_LOGFMT = 2;
export const FORMAT_TEXT = 4;
export const FORMAT_ACCESS = 8;

/** A field that is known by its place. Several values are joined by spaces. */
export interface NamedField {
  readonly key: string;
  readonly values: Value[];
}

export interface Duration {
  readonly value: Value;
  /** Milliseconds in one unit of a bare number, where that is known. */
  readonly unitMs: number | undefined;
}

export interface Parts {
  readonly message: Value | undefined;
  readonly fields: readonly (Members | NamedField)[];
  /** Members that gave the level, the message or an inner line. Output does not repeat them. */
  readonly consumed: readonly Value[];
  /** It counts before any key that is known to hold a duration. */
  readonly duration?: Duration | undefined;
}

/** What a line says. Most lines are judged by kind and level alone, so the rest waits until it is asked for. */
export class Reading {
  /** The level is a bare word that may be prose, so it does not override a wrapper's. */
  isWeak = false;
  /** The level comes from a row of known trouble. */
  isInferred = false;
  private knownTimes: readonly Value[] | undefined;
  private knownParts: Parts | undefined;

  constructor(
    public kind: number,
    public level: Level,
    readonly formats: number,
    private readonly findTimes: () => readonly Value[],
    private readonly findParts: () => Parts,
  ) {}

  /** Spellings of the time, best first. The first that can be read is the record's time. */
  get times(): readonly Value[] {
    this.knownTimes ??= this.findTimes();
    return this.knownTimes;
  }

  get parts(): Parts {
    this.knownParts ??= this.findParts();
    return this.knownParts;
  }

  /** The same with more fields after its own, and with times to fall back on. */
  extended(fields: () => Parts["fields"], times = (): readonly Value[] => []): Reading {
    const parts = (): Parts => ({ ...this.parts, fields: [...this.parts.fields, ...fields()] });
    const reading = new Reading(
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

export function noTimes(): Value[] {
  return [];
}

export function named(key: string, value: Value): NamedField {
  return { key, values: [value] };
}
