// Turns the notes of a trace into the steps of a template.

import {
  FIRST_STEP_REGISTER,
  FIRST_VALUE_REGISTER,
  MOST_STEPS,
  MOST_WALKS,
  MOVE_COPY,
  MOVE_LATER_LINE,
  MOVE_NEXT,
  MOVE_SEEK,
  MOVE_TO,
  MOVE_UNTIL,
  MOVE_WALK,
  PLACE_SHIFT,
  REGISTER_LINE,
  STEP_ARGUMENT,
  STEP_BYTES,
  STEP_FROM,
  STEP_LENGTH,
  STEP_LINKS,
  STEP_MOVE,
  STEP_RANGES,
  STEP_REGISTER,
  STEP_RESUME,
  STEP_TO,
  STEP_VECTORS,
} from "../kernel/template-format.ts";
import { ANY_BYTE, type ByteSet } from "../matching/byte-set.ts";
import { ANY_DIGIT, rarestLane } from "../matching/line.ts";
import type { ByteRun, Chain, Trace, TracedPosition } from "../matching/trace.ts";
import { MOST_LISTED_KEYS } from "../text/syntax-codes.ts";
import { nibbleTables, rangesOf } from "./vectors.ts";

const LANES = 16;
const ONE_BYTE = 1 << PLACE_SHIFT;
/** A lane that tests nothing spans all bytes. */
const UNTESTED = new Uint8Array(STEP_BYTES).fill(
  0xff,
  STEP_RANGES + LANES,
  STEP_RANGES + 2 * LANES,
);

/** The trace holds something that a template has no room for. */
export class Untemplatable extends Error {}

export class Step {
  readonly bytes = Buffer.from(UNTESTED);
  /** All that each tested byte may be. The step itself may take only a part of that. */
  readonly lanes: ByteSet[] = [];

  constructor(
    move: number,
    readonly register: number,
    previous: Step | undefined,
  ) {
    const { bytes } = this;
    bytes[STEP_MOVE] = move;
    bytes[STEP_RESUME] = previous?.lanes.length ?? 0;
    bytes[STEP_REGISTER] = register;
  }

  /** Tests the set's range that holds `byte`, and the most useful of its others. Bytes in neither need a template of their own. */
  test(set: ByteSet, byte: number): void {
    const { bytes } = this;
    const ranges = rangesOf(set);
    const own = ranges.find(({ low, span }) => ((byte - low) & 0xff) <= span) ?? {
      low: byte,
      span: 0,
    };
    const other = (ranges[0] === own ? ranges[1] : ranges[0]) ?? own;
    const at = STEP_RANGES + this.lanes.length;
    bytes[at] = own.low;
    bytes[at + LANES] = own.span;
    bytes[at + 2 * LANES] = other.low;
    bytes[at + 3 * LANES] = other.span;
    bytes[STEP_LENGTH] = this.lanes.push(set);
  }
}

export class Steps {
  readonly all: Step[] = [];
  private readonly places = new Map<Chain, Map<number, number>>();
  private readonly walks: Chain[] = [];

  constructor(trace: Trace) {
    for (const chain of trace.chains) this.addChain(chain);
  }

  get hasWalk(): boolean {
    return this.walks.length > 0;
  }

  /** A register and a distance from it, as template-format.ts lays that out. */
  placeOf({ chain, at }: TracedPosition): number {
    const places = this.places.get(chain);
    const place = places?.get(at) ?? (places?.get(at - 1) ?? NaN) + ONE_BYTE;
    if (Number.isNaN(place)) throw new Untemplatable();
    return place;
  }

  add(move: number): Step {
    if (this.all.length === MOST_STEPS) throw new Untemplatable();
    const step = new Step(move, FIRST_STEP_REGISTER + this.all.length, this.all.at(-1));
    this.all.push(step);
    return step;
  }

  private addChain(chain: Chain): void {
    const { runs, origin, source } = chain;
    const pins = chain.pins();
    const [first, place] = this.start(chain, pins.size > 0);
    const places = new Map([[origin, place]]);
    this.places.set(chain, places);
    let step = first;
    const allowedAt = (at: number): ByteSet => {
      let set = pins.get(at) ?? ANY_BYTE;
      for (let index = 0; index < runs.length; index++) {
        const run = runs[index] as ByteRun;
        if (run.start <= at && at < run.end) set = set.narrow(run.set);
      }
      return set;
    };

    let next = origin;
    const pinned = Int32Array.from(pins.keys()).sort();
    for (let index = 0; index < pinned.length; index++) {
      const at = pinned[index] as number;
      // Bytes that only runs have passed may be any number of their kind.
      if (at > next && runs.some((run) => run.start <= next && run.end === at)) {
        const tables = nibbleTables(allowedAt(next));
        if (!tables) throw new Untemplatable();
        step = this.add(MOVE_UNTIL);
        step.bytes.set(tables, STEP_VECTORS);
        next = at;
      }
      for (; next <= at; next++) {
        if (chain.laterLines.includes(next)) step = this.add(MOVE_LATER_LINE);
        else if (!step || step.lanes.length === LANES) step = this.add(MOVE_NEXT);
        places.set(next, step.register + step.lanes.length * ONE_BYTE);
        step.test(allowedAt(next), source.text.charCodeAt(next) & 0xff);
      }
    }
  }

  /** The step that makes a chain's move, if it needs one, and the place of its origin. */
  private start(chain: Chain, hasPins: boolean): [Step | undefined, number] {
    const { move, origin } = chain;
    if (move.type === "start") return [undefined, REGISTER_LINE];
    const from =
      move.type === "value"
        ? FIRST_VALUE_REGISTER + 2 * MOST_LISTED_KEYS * this.walks.indexOf(move.walk) + move.side
        : this.placeOf(move.from) +
          (move.type === "offset" ? (origin - move.from.at) * ONE_BYTE : 0);
    const isPlain = move.type === "value" || move.type === "offset";
    if (isPlain && !hasPins) return [undefined, from];

    const step = this.add(
      isPlain ? MOVE_TO : { seek: MOVE_SEEK, walk: MOVE_WALK, copy: MOVE_COPY }[move.type],
    );
    const { bytes } = step;
    bytes.writeInt32LE(from, STEP_FROM);
    if (move.type === "seek") writeNeedle(bytes, move.needle);
    if (move.type === "copy") {
      bytes[STEP_ARGUMENT] = Number(move.hasEscapes);
      bytes.writeInt32LE(this.placeOf(move.to), STEP_TO);
    }
    if (move.type === "walk") {
      if (this.walks.length === MOST_WALKS) throw new Untemplatable();
      bytes[STEP_ARGUMENT] = move.syntax;
      bytes[STEP_TO] = this.walks.push(chain) - 1;
    }
    return [step, step.register];
  }
}

/** Whether two steps go to the same position, whatever they test there. */
export function movesAlike(one: Buffer, other: Buffer): boolean {
  const isSame = (from: number, to: number): boolean =>
    one.compare(other, from, to, from, to) === 0;
  return (
    one[STEP_MOVE] === other[STEP_MOVE] &&
    isSame(STEP_RESUME, STEP_RANGES) &&
    isSame(STEP_VECTORS, STEP_LINKS)
  );
}

/** The same tests, for lines that have made the move already, so that no walk or search is done twice. */
export function withoutMove(step: Buffer): Buffer<ArrayBuffer> {
  const changed = Buffer.from(step);
  changed[STEP_MOVE] = MOVE_TO;
  changed.writeInt32LE(step.readInt32LE(STEP_REGISTER), STEP_FROM);
  return changed;
}

const needleNumbers = new Map([["\n", 0]]);

function writeNeedle(bytes: Buffer, needle: string): void {
  if (!needleNumbers.has(needle)) needleNumbers.set(needle, needleNumbers.size);
  bytes.writeInt32LE(needleNumbers.get(needle) ?? 0, STEP_TO);
  const lastLane = needle.split("").findLastIndex((char) => char !== ANY_DIGIT);
  bytes[STEP_ARGUMENT] = rarestLane(needle) | (lastLane << 4);
  for (let lane = 0; lane < LANES; lane++) {
    const isDigit = needle[lane] === ANY_DIGIT;
    bytes[STEP_VECTORS + lane] = isDigit ? 0x30 : needle.charCodeAt(lane);
    bytes[STEP_VECTORS + LANES + lane] = isDigit ? 9 : lane < needle.length ? 0 : 0xff;
  }
}
