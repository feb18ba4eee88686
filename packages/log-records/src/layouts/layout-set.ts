import builtIn from "../../layouts/built-in.layouts";
import { ANY_BYTE, ByteSet } from "../matching/byte-set.ts";
import type { Line } from "../matching/line.ts";
import type { Match } from "../matching/match.ts";
import { BytePattern } from "../matching/pattern.ts";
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

interface CompiledLayout {
  readonly layout: Layout;
  readonly form: LinePattern;
  readonly first: ByteSet;
  pattern: BytePattern | undefined;
}

/** The entries that may fit a line with some first byte. */
interface LayoutCandidates {
  readonly entries: CompiledLayout[];
  /** For each, and then for none, the bytes that would have come this far in the same way. */
  readonly alike: ByteSet[];
}

const LONGEST_SCREENED_LINE = 4096;

/** The `line:`s of some layouts, to be tried in order. */
export class LayoutList {
  private readonly entries: CompiledLayout[] = [];
  private readonly byFirstByte = new Map<number, LayoutCandidates>();

  constructor(layouts: readonly Layout[]) {
    for (const layout of layouts)
      for (const form of layout.lines ?? [])
        this.entries.push({
          layout,
          form,
          first: ByteSet.ofKey(form.first ?? ANY_BYTE.key),
          pattern: undefined,
        });
  }

  match(line: Line, start: number): LayoutMatch | undefined {
    const byte = line.peek(start);
    const { entries, alike } = this.byFirstByte.get(byte) ?? this.findCandidates(byte);
    for (let index = 0; index <= entries.length; index++) {
      if (line.chain) line.has(start, alike[index] as ByteSet);
      const entry = entries[index];
      if (!entry) break;
      if (lacksLiteral(line, start, entry.form)) continue;
      entry.pattern ??= new BytePattern(entry.form.source, READERS);
      const match = entry.pattern.match(line, start);
      if (match) return { layout: entry.layout, flags: entry.form.flags, match, line, start };
    }
    return undefined;
  }

  private findCandidates(byte: number): LayoutCandidates {
    const candidates: LayoutCandidates = { entries: [], alike: [] };
    let alike = ANY_BYTE;
    for (const entry of this.entries) {
      const mayFit = entry.first.has(byte);
      alike = alike.narrow(entry.first, mayFit);
      if (!mayFit) continue;
      candidates.entries.push(entry);
      candidates.alike.push(alike);
    }
    candidates.alike.push(alike);
    this.byFirstByte.set(byte, candidates);
    return candidates;
  }
}

/** A look at the bytes is far cheaper than to compile and run a pattern, but no template can note it. */
function lacksLiteral({ chain, source }: Line, start: number, { literals }: LinePattern): boolean {
  if (chain || source.text.length > LONGEST_SCREENED_LINE) return false;
  return literals.some((literal) => !source.text.includes(literal, start));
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
  /** How many lines the longest header of the user's layouts may have. */
  readonly mostOwnLines: number;

  readonly lines = this.list((layout) => isWholeLine(layout) || layout.kind === "banner");
  /** Inside syslog and the like, nothing is taken for a container's prefix. */
  readonly inEntries = this.list((layout) => isWholeLine(layout) && !layout.stream);
  /** Ours are all for text, and to try them on JSON would only make its templates long. */
  readonly forJson = this.list((layout) => isWholeLine(layout) && this.own.includes(layout));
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
  constructor(private readonly own: readonly Layout[] = []) {
    const ours: Layout[] = JSON.parse(builtIn);
    const names = new Set(own.map(({ name }) => name));
    this.all = own.length > 0 ? [...own, ...ours.filter(({ name }) => !names.has(name))] : ours;
    this.hasOwnKeyed = own.some(({ marks }) => marks);
    this.mostOwnLines = Math.max(0, ...own.flatMap(({ lines = [] }) => lines.map(mostLines)));
  }

  private list(belongs: (layout: Layout) => boolean): () => LayoutList {
    return once(() => new LayoutList(this.all.filter(belongs)));
  }
}

function mostLines({ source }: LinePattern): number {
  const count = source.split("\\n").length;
  return count > 1 && source.includes(")*") ? Infinity : count;
}

function isWholeLine({ kind, troubleIn }: Layout): boolean {
  return !troubleIn && (!kind || kind === "crash" || kind === "exception");
}
