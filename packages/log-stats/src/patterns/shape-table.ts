import { limitGarbage } from "@pipewright/cli-kit";
import {
  LEVEL_NAMES,
  type Level,
  type LevelName,
  levelCode,
  levelName,
} from "@pipewright/log-records";
import { keepText } from "../values/kept-text.ts";
import { Span, type StoredSpan } from "../values/span.ts";
import { findPatterns, groupBy } from "./cluster.ts";
import { PatternIndex } from "./pattern-index.ts";

export interface StoredShapes {
  readonly kept: readonly (StoredSpan & {
    readonly level: LevelName;
    readonly shape: string;
    readonly count: number;
    readonly example: string;
  })[];
  readonly folded: Readonly<Partial<Record<LevelName, number>>>;
}

/** The records of one level whose messages have one shape, or one pattern. */
export class Shape extends Span {
  count = 0;
  /** The shape that it has given way to, or null if it was folded away. */
  successor: Shape | null | undefined;

  constructor(
    readonly level: Level,
    readonly text: string,
    readonly example: string,
  ) {
    super();
  }

  /** Where its records are counted now. */
  get current(): Shape | undefined {
    return this.successor === undefined ? this : this.successor?.current;
  }
}

export class Pattern extends Shape {
  /** The most frequent of `shapes` gives the example. */
  constructor(
    text: string,
    readonly shapes: readonly Shape[],
  ) {
    const { level, example } = shapes.reduce((a, b) => (mostFrequentFirst(a, b) < 0 ? a : b));
    super(level, text, example);
    limitGarbage();
    for (const shape of shapes) {
      this.count += shape.count;
      this.merge(shape.store());
    }
  }
}

const MOST_SHAPES = 20_000;
const MOST_CHARACTERS = 4 * 1024 * 1024;
const LONGEST_EXAMPLE = 1000;

function mostFrequentFirst(a: Shape, b: Shape): number {
  return b.count - a.count || b.level - a.level || (a.text < b.text ? -1 : 1);
}

/**
 * Counts by level and shape. When it is full, shapes give way to their patterns, and if that is
 * not enough, the rarest of those are folded into one count for each level.
 */
export class ShapeTable {
  readonly folded = LEVEL_NAMES.map(() => 0);
  /** Changes when the shapes that were handed out are no longer in the table. */
  generation = 0;
  private readonly shapes = LEVEL_NAMES.map(() => new Map<string, Shape>());
  private patternIndexes = LEVEL_NAMES.map(() => new PatternIndex<Shape>());
  private size = 0;
  private characters = 0;

  constructor(private readonly onCompact: () => void = () => {}) {}

  /** Where records of this shape are counted. It holds until the next call. */
  entryFor(level: Level, text: string, message: string): Shape {
    if (this.size > MOST_SHAPES || this.characters > MOST_CHARACTERS) this.compact();
    const known = this.find(level, text);
    if (known) return known;
    const kept = keepText(text, Infinity);
    return (
      this.find(level, kept) ??
      this.insert(new Shape(level, kept, keepText(message, LONGEST_EXAMPLE)))
    );
  }

  find(level: Level, text: string): Shape | undefined {
    return this.shapes[level]?.get(text) ?? this.patternIndexes[level]?.find(text);
  }

  /** The most frequent first. */
  patterns(): Pattern[] {
    return this.shapes
      .flatMap((shapes) => {
        const patterns = findPatterns(shapes.keys());
        const members = groupBy(shapes.values(), ({ text }) => patterns.get(text) ?? text);
        return Array.from(members, ([text, own]) => new Pattern(text, own));
      })
      .sort(mostFrequentFirst);
  }

  shapesOf(level: Level): ReadonlyMap<string, Shape> {
    return this.shapes[level] ?? new Map();
  }

  /** Leaves out the levels below `mildest`. Gives what has become of each stored shape. */
  merge({ kept, folded }: StoredShapes, mildest: Level): (Shape | undefined)[] {
    const shapes = kept.map((stored) => {
      if (levelCode(stored.level) < mildest) return undefined;
      const shape = this.entryFor(levelCode(stored.level), stored.shape, stored.example);
      shape.count += stored.count;
      shape.merge(stored);
      return shape;
    });
    LEVEL_NAMES.forEach((name, level) => {
      if (level >= mildest) this.fold(level, folded[name] ?? 0);
    });
    return shapes;
  }

  /** In the order in which they are stored. */
  list(): Shape[] {
    return this.shapes.flatMap((shapes) => [...shapes.values()]).sort(mostFrequentFirst);
  }

  store(): StoredShapes {
    return {
      kept: this.list().map((shape) => ({
        level: levelName(shape.level),
        shape: shape.text,
        count: shape.count,
        example: shape.example,
        ...shape.store(),
      })),
      folded: Object.fromEntries(
        this.folded.flatMap((count, level) => (count > 0 ? [[levelName(level), count]] : [])),
      ),
    };
  }

  private insert(shape: Shape): Shape {
    this.shapes[shape.level]?.set(shape.text, shape);
    this.size++;
    this.characters += shape.text.length + shape.example.length;
    return shape;
  }

  private fold(level: Level, count: number): void {
    this.folded[level] = (this.folded[level] ?? 0) + count;
  }

  private compact(): void {
    const patterns = this.patterns();
    const earlier = this.patternIndexes;
    this.generation++;
    this.size = this.characters = 0;
    this.patternIndexes = LEVEL_NAMES.map(() => new PatternIndex<Shape>());
    for (const shapes of this.shapes) shapes.clear();
    for (const pattern of patterns) {
      const { level, text, example, count, shapes } = pattern;
      for (const member of shapes) member.successor = null;
      if (this.size >= MOST_SHAPES / 2 || this.characters >= MOST_CHARACTERS / 2) {
        this.fold(level, count);
        continue;
      }
      const shape = this.insert(Object.assign(new Shape(level, text, example), { count }));
      shape.merge(pattern.store());
      for (const member of shapes) member.successor = shape;
      const differing = shapes.find((member) => member.text !== text);
      if (differing || earlier[level]?.find(text))
        this.patternIndexes[level]?.add(text, differing?.text ?? text, shape);
    }
    this.onCompact();
  }
}
