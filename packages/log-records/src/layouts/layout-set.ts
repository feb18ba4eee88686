import builtIn from "../../layouts/built-in.layouts";
import type { Line } from "../matching/line.ts";
import { type Match, Pattern } from "../matching/pattern.ts";
import { WordTable } from "../matching/word-table.ts";
import { toBytes } from "../text/characters.ts";
import { type KeySet, keySet } from "../vocabulary/keys.ts";
import { READERS } from "./field-types.ts";
import type { Layout, LinePattern } from "./layout.ts";

export interface LayoutMatch {
  readonly layout: Layout;
  readonly flags: LinePattern["flags"];
  readonly match: Match;
  /** Where it starts. */
  readonly line: Line;
  readonly start: number;
}

/** The `line:`s of some layouts, to be tried in order. */
export class LayoutList {
  private readonly entries: { layout: Layout; form: LinePattern; pattern: Pattern | undefined }[] =
    [];

  constructor(layouts: readonly Layout[]) {
    for (const layout of layouts)
      for (const form of layout.lines ?? [])
        this.entries.push({ layout, form, pattern: undefined });
  }

  match(line: Line, start: number): LayoutMatch | undefined {
    for (const entry of this.entries) {
      const { first, source, flags } = entry.form;
      if (first && !line.has(start, first)) continue;
      entry.pattern ??= new Pattern(source, READERS);
      const match = entry.pattern.match(line, start);
      if (match) return { layout: entry.layout, flags, match, line, start };
    }
    return undefined;
  }
}

/** In `trouble_in`, this stands for every program. */
const ANY_APP = "any";

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => {
    made ??= make();
    return made;
  };
}

/** The user's layouts and then ours, by where the grammar tries them. Each list is made on first use. */
export class LayoutSet {
  readonly all: readonly Layout[];
  readonly hasOwnKeyed: boolean;

  readonly lines = this.list(isWholeLine);
  /** Inside syslog and the like, nothing is taken for a container's prefix. */
  readonly inEntries = this.list((layout) => isWholeLine(layout) && !layout.stream);
  readonly prefixes = this.list(({ stream }) => stream !== undefined);
  readonly crashes = this.list(({ kind }) => kind === "crash" || kind === "exception");
  readonly frames = this.list(({ kind }) => kind === "frame");
  readonly messages = this.list(({ kind }) => kind === "message");
  readonly requests = this.list(({ kind }) => kind === "request");
  readonly troubleAnywhere = this.list(({ troubleIn }) => troubleIn?.includes(ANY_APP) === true);
  readonly keyed = once(() => this.all.filter(({ marks }) => marks));
  /** Every key that a layout for JSON or logfmt names. */
  readonly keys = once((): KeySet<true> => {
    const names = this.keyed().flatMap(({ marks = [], keys = {} }) => [
      ...marks,
      ...Object.values(keys),
      Object.keys(keys),
    ]);
    return keySet(new Map(names.flat().map((name) => [name, true])));
  });
  readonly troubleByApp = new WordTable(
    () =>
      [...new Set(this.all.flatMap(({ troubleIn = [] }) => troubleIn))].map(
        (app) =>
          [toBytes(app), this.list(({ troubleIn }) => troubleIn?.includes(app) === true)] as const,
      ),
    { letters: "\\w.-", ignoresCase: false },
  );

  /** A user's layout takes the place of ours of the same name. */
  constructor(own: readonly Layout[] = []) {
    const ours: Layout[] = JSON.parse(builtIn);
    const names = new Set(own.map(({ name }) => name));
    this.all = own.length > 0 ? [...own, ...ours.filter(({ name }) => !names.has(name))] : ours;
    this.hasOwnKeyed = own.some(({ marks }) => marks);
  }

  private list(belongs: (layout: Layout) => boolean): () => LayoutList {
    return once(() => new LayoutList(this.all.filter(belongs)));
  }
}

function isWholeLine({ kind, troubleIn }: Layout): boolean {
  return !troubleIn && (!kind || kind === "crash" || kind === "exception");
}
