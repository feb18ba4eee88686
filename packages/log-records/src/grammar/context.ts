import type { LayoutSet } from "../layouts/layout-set.ts";
import type { Line } from "../matching/line.ts";
import type { LineSpan } from "../matching/line-span.ts";
import type { WordTable } from "../matching/word-table.ts";
import type { KeyOverrides, LevelKey, RoleKeys } from "../vocabulary/keys.ts";
import type { ParsedLine } from "./parsed-line.ts";

/** What stays the same from line to line. */
export interface GrammarRules {
  readonly layouts: LayoutSet;
  readonly overrides: KeyOverrides;
  readonly infersLevels: boolean;
  readonly keys: RoleKeys;
  /** The level keys that no later key can outrank, for JSON and for logfmt. */
  readonly leadingKeys: readonly WordTable<LevelKey>[];
  /** Reads the text at `start` as a line of its own. Wrappers call this for what they hold. */
  read(line: Line, start: number, context: LineContext): ParsedLine;
}

/** A later line of the same stream, without its wrappers. */
export interface LaterLine {
  readonly bytes: string;
  readonly isPartial: boolean;
}

/** What the wrappers of one line have shown so far. It changes as the grammar goes inwards. */
export class LineContext {
  /** Bits of the line's code: ENTRY, NAMES_STREAM, NAMES_WRITER and PARTIAL. */
  flags = 0;
  /** What tells the line's stream from others. */
  names: readonly LineSpan[] = [];
  /** The innermost line that a wrapper holds. */
  body: LineSpan | undefined;
  /** How many later lines belong to the header. */
  laterLines = 0;
  /** How many more belong to the record, whatever they hold. */
  takenLines = 0;
  /** The layouts that took part, from the outside in. */
  layouts: readonly string[] = [];
  /** The program that wrote the line. */
  app: LineSpan | undefined;
  /** A wrapper has given a time, and one has named a program or a host. */
  isTimed = false;
  isTagged = false;
  depth = 0;

  constructor(
    readonly rules: GrammarRules,
    readonly nextLine: (context: LineContext) => LaterLine | undefined,
  ) {}

  use(layout: string): void {
    this.layouts = [...this.layouts, layout];
  }

  /** Takes back what `read` did here if it comes to nothing. */
  attempt(read: () => ParsedLine | undefined): ParsedLine | undefined {
    const before = { ...this };
    const reading = read();
    if (!reading) Object.assign(this, before);
    return reading;
  }
}
