// Hands the vocabulary to the scanner, which knows no word or key of its own.

import { DURATION_UNITS } from "@pipewright/cli-kit";
import { CALENDAR_WORDS } from "../vocabulary/calendar.ts";
import { CRASH_FIRST_WORDS } from "../vocabulary/crashes.ts";
import { type DurationKey, durationKeys } from "../vocabulary/durations.ts";
import { parentsOf, type RankedKey, type RoleKeys, SHAPE_KEYS } from "../vocabulary/keys.ts";
import { LEVEL_WORDS, levelOnScale, SCALES, type Scale } from "../vocabulary/levels.ts";
import type { Bank } from "./bank.ts";
import type { Columns } from "./columns.ts";
import * as layout from "./layout.ts";

type Define = Bank["define"];

/** What a cell's unit stands for, in milliseconds. The first is for a number that has none. */
export const UNITS: readonly (number | undefined)[] = [
  undefined,
  ...new Set(DURATION_UNITS.values()),
];

const SHAPES: readonly (readonly [shape: number, keys: readonly string[]])[] = [
  [layout.SHAPE_SYSLOG, SHAPE_KEYS.syslog],
  [layout.SHAPE_COMPACT_TIME, [SHAPE_KEYS.compactTime]],
  [layout.SHAPE_JOURNAL, SHAPE_KEYS.journal],
  [layout.SHAPE_JOURNAL_MESSAGE, [SHAPE_KEYS.journalMessage]],
  [layout.SHAPE_DOCKER_LINE, [SHAPE_KEYS.dockerLine]],
  [layout.SHAPE_DOCKER_STREAM, [SHAPE_KEYS.dockerStream]],
];

export function fillTable(define: Define, keys: RoleKeys, columns: Columns): void {
  const table = new TableWriter(define);
  table.addWords();
  for (const [name, { rank, scale }] of keys.level) {
    table.addKey(name, layout.ENTRY_LEVEL_RANK, rank + 1);
    table.addKey(name, layout.ENTRY_SCALE, table.nodeOfScale(scale));
  }
  for (const [shape, names] of SHAPES) {
    for (const name of names) table.addKey(name, layout.ENTRY_SHAPE, shape);
  }
  columns.names.forEach((name, column) => {
    if (name === "time") table.addRole(keys.time, column);
    else if (name === "message") table.addRole(keys.message, column);
    else if (name === "duration") table.addRole(durationKeys().keys, column);
    else table.addKey(name, layout.ENTRY_COLUMN, column + 1);
  });
  if (columns.names.length > 0) table.addUnits();
}

class TableWriter {
  private readonly nodes = new Map<string | Scale, number>();

  constructor(private readonly define: Define) {
    this.addScale(SCALES.syslog, layout.NODE_SYSLOG_SCALE);
  }

  addWords(): void {
    const { NODE_WORDS, ENTRY_VALUE } = layout;
    for (const [word, meaning] of LEVEL_WORDS)
      this.define(NODE_WORDS, word, ENTRY_VALUE, meaning | layout.WORD_LEVEL);
    for (const word of CALENDAR_WORDS)
      this.define(NODE_WORDS, word, ENTRY_VALUE, layout.WORD_CALENDAR);
    for (const word of CRASH_FIRST_WORDS)
      this.define(layout.NODE_CRASH_WORDS, word, ENTRY_VALUE, 1);
  }

  addUnits(): void {
    for (const [name, unitMs] of DURATION_UNITS) {
      this.define(layout.NODE_UNITS, name, layout.ENTRY_VALUE, UNITS.indexOf(unitMs));
    }
  }

  addRole(keys: ReadonlyMap<string, RankedKey | DurationKey>, column: number): void {
    const bestRank = Math.min(...[...keys.values()].map(({ rank }) => rank));
    for (const [name, key] of keys) {
      this.addKey(name, layout.ENTRY_ROLE_COLUMN, column + 1);
      this.addKey(name, layout.ENTRY_ROLE_RANK, key.rank - bestRank);
      if ("unitMs" in key) this.addKey(name, layout.ENTRY_UNIT, UNITS.indexOf(key.unitMs));
    }
  }

  /** Adds `a.b` as a literal key, and as `b` inside the object at `a`. */
  addKey(name: string, word: number, bits: number): void {
    this.define(layout.NODE_KEYS, name, word, bits);
    if (!name.includes(".")) return;
    for (const parent of parentsOf(name)) {
      const node = this.nodeOf(parent, (made) => this.addKey(parent, layout.ENTRY_CHILD, made));
      this.define(node, name.slice(parent.length + 1), word, bits);
    }
  }

  nodeOfScale(scale: Scale): number {
    return this.nodeOf(scale, (made) => this.addScale(scale, made));
  }

  // The numbers that loggers use: all the small ones, and round ones above.
  private addScale(scale: Scale, node: number): void {
    const [first = 1, last = 0] = [scale[0]?.[0], scale.at(-1)?.[0]];
    for (let value = first; value <= last; value += value < 25 ? 1 : value < 100 ? 5 : 50) {
      const level = levelOnScale(scale, value);
      if (level) this.define(node, String(value), layout.ENTRY_VALUE, level);
    }
  }

  private nodeOf(owner: string | Scale, fill: (node: number) => void): number {
    const known = this.nodes.get(owner);
    if (known) return known;
    const node = layout.FIRST_FREE_NODE + this.nodes.size;
    this.nodes.set(owner, node);
    fill(node);
    return node;
  }
}
