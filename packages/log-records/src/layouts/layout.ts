import type { Level, ScaleName } from "../vocabulary/levels.ts";

/** What a layout describes, where that is not a whole record or a wrapper. */
export const LAYOUT_KINDS = [
  "crash",
  "exception",
  "frame",
  "message",
  "request",
  "banner",
] as const;

/** One `line:` of a layout, as a pattern. */
export interface LinePattern {
  readonly source: string;
  /** A line that fits has each of these texts. */
  readonly literals: readonly string[];
  /** The VALUE flags of its fields, by name. */
  readonly flags: Readonly<Record<string, number>>;
  /** The key of the set of bytes that it can start with. The build works this out. */
  readonly first?: string;
}

/** A compiled layout. It is plain data, so that the build can store it. docs/layouts.md explains each key. */
export interface Layout {
  readonly name: string;
  readonly lines?: readonly LinePattern[] | undefined;
  /** A line has one key of each of these lists. */
  readonly marks?: readonly (readonly string[])[] | undefined;
  /** For each field, the keys that may hold it. */
  readonly keys?: Readonly<Record<string, readonly string[]>> | undefined;
  readonly kind?: (typeof LAYOUT_KINDS)[number] | undefined;
  readonly level?: Level | undefined;
  /** By spellings in lower case, as bytes. */
  readonly levels?: Readonly<Record<string, Level>> | undefined;
  readonly levelScale?: ScaleName | undefined;
  readonly durationUnit?: string | undefined;
  readonly defaults?: Readonly<Record<string, string>> | undefined;
  readonly order?: readonly string[] | undefined;
  readonly stream?: readonly string[] | undefined;
  readonly writer?: readonly string[] | undefined;
  readonly program?: string | undefined;
  readonly troubleIn?: readonly string[] | undefined;
  readonly batch?: readonly string[] | undefined;
  readonly takesLines?: number | undefined;
  readonly cutAt?: number | undefined;
  readonly octalEscapes?: boolean | undefined;
}

/** A record, with the right values of some of its fields. */
export interface LayoutSample {
  readonly text: string;
  readonly fields: readonly (readonly [name: string, value: string])[];
  /** The file and the line. */
  readonly place: string;
}

export interface DescribedLayout {
  readonly layout: Layout;
  readonly about: string;
  readonly samples: readonly LayoutSample[];
}
