import type { Miss } from "../kernel/kernel.ts";
import type { TemplateStore } from "../kernel/store.ts";
import {
  ACTION_FROM,
  ACTION_WORDS,
  LINK_TABLE_BYTES,
  MOVE_ACCEPT,
  PLACE_SHIFT,
  REGISTER_STORE,
  STEP_BYTES,
  STEP_FROM,
  STEP_LINKS,
  STEP_RANGES,
  UNIT_SHIFT,
} from "../kernel/template-format.ts";
import { type ByteSet, setOf, single } from "../matching/byte-set.ts";
import type { Action, Operand } from "./actions.ts";
import { movesAlike, type Steps, Untemplatable, withoutMove } from "./steps.ts";
import { rangesOf } from "./vectors.ts";

interface Template {
  readonly steps: readonly Buffer[];
  /** How many links lead to it. */
  readonly depth: number;
}

/** A line that takes more links than this is read about as fast by the grammar. */
const DEEPEST = 40;
const DIGIT = setOf("0-9");

/**
 * Templates, joined where they part. The first is the root. Where a line fails a step, the byte that
 * did not fit leads to the template that was learnt from such a line, past the steps that both share.
 */
export class TemplateTree {
  /** By the offset of each step in the store. */
  private readonly owners = new Map<number, [template: Template, index: number]>();
  private readonly constants = new Map<string, number>();

  constructor(
    private readonly store: TemplateStore,
    private readonly rootAt: number,
  ) {}

  get isEmpty(): boolean {
    return this.owners.size === 0;
  }

  canGrowAt({ step }: Miss): boolean {
    return this.isEmpty || (this.owners.get(step)?.[0].depth ?? DEEPEST) < DEEPEST;
  }

  add(steps: Steps, code: number, actions: readonly Action[], miss: Miss): void {
    const { store } = this;
    const [parent, failed = 0] = this.owners.get(miss.step) ?? [];
    const accept = steps.add(MOVE_ACCEPT).bytes.subarray(0, STEP_RANGES);
    accept.writeInt32LE(code, STEP_FROM);
    const all = steps.all.map(({ bytes }) => bytes);
    const shared = parent
      ? all.findIndex((bytes, index) => !parent.steps[index]?.equals(bytes))
      : 0;
    // The kernel and the grammar disagree about this line, so it would only miss again.
    if (shared > failed || shared < 0) throw new Untemplatable();

    const own = all.slice(shared, -1);
    const failedStep = shared === failed ? parent?.steps[failed] : undefined;
    if (own[0] && failedStep && movesAlike(own[0], failedStep)) own[0] = withoutMove(own[0]);
    const bytes = Buffer.concat([...own, accept, this.encode(actions, steps)]);
    if (!store.hasRoomFor(bytes.length + 2 * LINK_TABLE_BYTES)) throw new Untemplatable();
    const offset = store.add(bytes, true);
    const template = { steps: all, depth: (parent?.depth ?? 0) + 1 };
    for (let index = 0; index < own.length; index++)
      this.owners.set(offset + index * STEP_BYTES, [template, shared + index]);
    if (!parent) {
      store.set(this.rootAt, offset);
      return;
    }

    const lane = shared === failed ? steps.all[shared]?.lanes[miss.lane] : undefined;
    const alike = [lane, DIGIT].find((set) => set?.has(miss.byte));
    this.link(miss, alike ?? single(miss.byte), offset);
  }

  /** Any byte may be linked, since the template tests it again. Those that it would take save later links. */
  private link({ step, lane }: Miss, bytes: ByteSet, target: number): void {
    const { store } = this;
    const tableAt = step + STEP_LINKS + 2 * lane;
    if (!store.get(tableAt, 2))
      store.set(tableAt, store.add(new Uint8Array(LINK_TABLE_BYTES), true) >> UNIT_SHIFT, 2);
    const table = store.get(tableAt, 2) << UNIT_SHIFT;
    const links = new Uint16Array(
      store.bytes.buffer,
      store.bytes.byteOffset + table,
      LINK_TABLE_BYTES / 2,
    );
    for (const { low, span } of rangesOf(bytes))
      for (let byte = low; byte <= low + span; byte++) links[byte & 0xff] ||= target >> UNIT_SHIFT;
    store.noteChange(table, table + LINK_TABLE_BYTES);
  }

  private encode(actions: readonly Action[], steps: Steps): Uint8Array {
    const words = new Int32Array(actions.length * ACTION_WORDS + 1);
    for (const [index, { type, target = 0, argument = 0, operands = [] }] of actions.entries()) {
      words.set([type, target, argument], index * ACTION_WORDS);
      words.set(
        operands.map((operand) => this.placeOf(operand, steps)),
        index * ACTION_WORDS + ACTION_FROM,
      );
    }
    return new Uint8Array(words.buffer);
  }

  private placeOf(operand: Operand, steps: Steps): number {
    if ("chain" in operand) return steps.placeOf(operand);
    const { text, at } = operand;
    if (!this.constants.has(text) && !this.store.hasRoomFor(text.length + 1))
      throw new Untemplatable();
    const offset =
      this.constants.get(text) ?? this.store.add(Buffer.from(`${text}\n`, "latin1"), false);
    this.constants.set(text, offset);
    return ((offset + at) << PLACE_SHIFT) | REGISTER_STORE;
  }
}
