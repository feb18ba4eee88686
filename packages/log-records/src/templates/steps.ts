// Turns the notes of a trace into the steps of a template.

import {
  FIRST_STEP_REGISTER,
  FIRST_VALUE_REGISTER,
  MOST_STEPS,
  MOST_WALKS,
  MOVE_COPY,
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
  STEP_MOVE,
  STEP_RANGES,
  STEP_REGISTER,
  STEP_RESUME,
  STEP_TO,
  STEP_VECTORS,
} from "../kernel/template-format.ts";
import { ANY_BYTE, type ByteSet, narrow } from "../matching/byte-set.ts";
import { ANY_DIGIT, rarestLane } from "../matching/line.ts";
import type { Chain, Place, Trace } from "../matching/trace.ts";
import { MOST_LISTED_KEYS } from "../text/syntax-codes.ts";
import { nibbleTables, twoRanges } from "./vectors.ts";

const LANES = 16;
const ONE_BYTE = 1 << PLACE_SHIFT;

/** The trace holds something that a template has no room for. */
export class Untemplatable extends Error {}

export class Step {
  readonly bytes = Buffer.alloc(STEP_BYTES);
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
    // A lane that tests nothing spans all bytes.
    bytes.fill(0xff, STEP_RANGES + LANES, STEP_RANGES + 2 * LANES);
  }

  test(set: ByteSet, byte: number): void {
    const lane = this.lanes.push(set) - 1;
    for (const [index, value] of twoRanges(set, byte).flat().entries())
      this.bytes[STEP_RANGES + LANES * index + lane] = value;
    this.bytes[STEP_LENGTH] = lane + 1;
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
  placeOf({ chain, at }: Place): number {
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
    const { pins, runs, origin, source } = chain;
    const [first, place] = this.start(chain);
    const places = new Map([[origin, place]]);
    this.places.set(chain, places);
    let step = first;
    const allowedAt = (at: number): ByteSet =>
      runs.reduce(
        (set, run) => (run.start <= at && at < run.end ? narrow(set, run.set) : set),
        pins.get(at) ?? ANY_BYTE,
      );

    let next = origin;
    for (const at of [...pins.keys()].sort((a, b) => a - b)) {
      // Bytes that only runs have passed may be any number of their kind.
      if (at > next && runs.some((run) => run.start <= next && run.end === at)) {
        const tables = nibbleTables(allowedAt(next));
        if (!tables) throw new Untemplatable();
        step = this.add(MOVE_UNTIL);
        step.bytes.set(tables, STEP_VECTORS);
        next = at;
      }
      for (; next <= at; next++) {
        if (!step || step.lanes.length === LANES) step = this.add(MOVE_NEXT);
        places.set(next, step.register + step.lanes.length * ONE_BYTE);
        step.test(allowedAt(next), source.text.charCodeAt(next) & 0xff);
      }
    }
  }

  /** The step that makes a chain's move, if it needs one, and the place of its origin. */
  private start(chain: Chain): [Step | undefined, number] {
    const { move, origin } = chain;
    if (move.type === "start") return [undefined, REGISTER_LINE];
    const from =
      move.type === "value"
        ? FIRST_VALUE_REGISTER + 2 * MOST_LISTED_KEYS * this.walks.indexOf(move.walk) + move.side
        : this.placeOf(move.from) +
          (move.type === "offset" ? (origin - move.from.at) * ONE_BYTE : 0);
    const isPlain = move.type === "value" || move.type === "offset";
    if (isPlain && chain.pins.size === 0) return [undefined, from];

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

function writeNeedle(bytes: Buffer, needle: string): void {
  bytes[STEP_ARGUMENT] = rarestLane(needle);
  for (let lane = 0; lane < LANES; lane++) {
    const isDigit = needle[lane] === ANY_DIGIT;
    bytes[STEP_VECTORS + lane] = isDigit ? 0x30 : needle.charCodeAt(lane);
    bytes[STEP_VECTORS + LANES + lane] = isDigit ? 9 : lane < needle.length ? 0 : 0xff;
  }
}
