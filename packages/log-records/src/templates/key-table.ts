import { DURATION_UNITS } from "@pipewright/cli-kit";
import type { GrammarRules } from "../grammar/context.ts";
import type { TemplateStore } from "../kernel/store.ts";
import {
  endingSlot,
  FIRST_FREE,
  KEY_CHILD_NODE,
  KEY_ENDINGS,
  KEY_ID,
  KEY_IN_PROSE,
  KEY_LENGTH,
  KEY_NAME,
  KEY_NODE,
  KEY_ORDER,
  KEY_SLOT_COUNT,
  KEY_SLOTS,
  KEY_TAKES_UNIT,
  keySlot,
  NODE_KEYS,
  NODE_UNITS,
} from "../kernel/template-format.ts";
import type { KnownKeys } from "../matching/trace.ts";
import { toBytes } from "../text/characters.ts";
import { BEFORE_KEY } from "../text/pairs.ts";
import { durationKeys, UNITS } from "../vocabulary/durations.ts";
import { parentsOf, type RankedKey } from "../vocabulary/keys.ts";
import type { KernelColumns } from "./columns.ts";

interface KnownKey {
  readonly id: number;
  readonly order: number;
  isParent: boolean;
  takesUnit: boolean;
  isInProse: boolean;
}

const FIRST_FREE_NODE = NODE_UNITS + 1;

/** Every key that the grammar or a column may ask for. It is written to the store on first use. */
export class KeyTable implements KnownKeys {
  private keys: Map<string, KnownKey> | undefined;
  /** With more keys than this, searches would be slow or never end. Then no template has a walk. */
  isTooLarge = false;

  constructor(
    private readonly rules: GrammarRules,
    private readonly columns: KernelColumns,
    private readonly store: TemplateStore,
  ) {}

  get(name: string): KnownKey | undefined {
    return this.prepare().get(name);
  }

  prepare(): Map<string, KnownKey> {
    if (this.keys) return this.keys;
    this.keys = this.list();
    this.write(this.keys);
    return this.keys;
  }

  /** Keys of one role and rank share an order, since the first of them in a line wins. */
  private list(): Map<string, KnownKey> {
    const { rules, columns } = this;
    const keys = new Map<string, KnownKey>();
    const add = (name: string, order = 1000 + keys.size): KnownKey => {
      const key = keys.get(name) ?? {
        id: keys.size,
        order,
        isParent: false,
        takesUnit: false,
        isInProse: false,
      };
      keys.set(name, key);
      return key;
    };
    const needsDurations = columns.prints || columns.all.some(({ name }) => name !== "time");
    const roles: ReadonlyMap<string, RankedKey>[] = Object.values(rules.keys).map(
      (role) => role.keys,
    );
    for (const [index, role] of roles.entries())
      for (const [name, { rank }] of role) if (rank > 0) add(name, 16 * index + rank);
    for (const [name, { rank }] of needsDurations ? durationKeys().keys : [])
      Object.assign(add(name, 100 + rank), { takesUnit: true, isInProse: true });
    for (const names of [...roles, rules.layouts.keys().keys])
      for (const name of names.keys()) add(name);
    for (const { name } of columns.all) add(name).isInProse = true;
    // Prose gives a level, a time or a message only under a key that the user has named.
    for (const role of Object.values(rules.overrides).some(Boolean) ? roles : [])
      for (const name of role.keys()) add(name).isInProse = true;
    for (const name of [...keys.keys()])
      if (name.includes(".")) for (const parent of parentsOf(name)) add(parent).isParent = true;
    return keys;
  }

  /** `a.b` is a literal key, and also `b` inside the object at `a`. */
  private write(keys: ReadonlyMap<string, KnownKey>): void {
    const entries: [node: number, name: string, key: Partial<KnownKey>][] = [];
    for (const [name, key] of keys) {
      entries.push([NODE_KEYS, name, key]);
      for (const parent of name.includes(".") ? parentsOf(name) : [])
        entries.push([
          FIRST_FREE_NODE + (keys.get(parent)?.id ?? 0),
          name.slice(parent.length + 1),
          key,
        ]);
    }
    for (const [name, unitMs] of DURATION_UNITS)
      entries.push([NODE_UNITS, name, { id: UNITS.indexOf(unitMs) }]);
    this.isTooLarge =
      entries.length > KEY_SLOT_COUNT / 2 ||
      entries.some(([, name]) => name === "" || name.length > 1000);
    if (this.isTooLarge) return;

    const names = entries.map(([, name]) => toBytes(name));
    const sizes = names.map(({ length }) => (KEY_NAME + length + 3) & ~3);
    const { store } = this;
    const view = new DataView(store.bytes.buffer, store.bytes.byteOffset);
    let offset = store.add(new Uint8Array(sizes.reduce((sum, size) => sum + size)), false);
    for (const [
      index,
      [node, , { id = 0, order = 0, isParent, takesUnit, isInProse }],
    ] of entries.entries()) {
      const name = names[index] ?? "";
      const { length } = name;
      view.setUint16(offset + KEY_NODE, node, true);
      view.setUint16(offset + KEY_LENGTH, length, true);
      view.setUint16(offset + KEY_ID, id, true);
      view.setUint16(offset + KEY_ORDER, order, true);
      view.setUint16(offset + KEY_CHILD_NODE, isParent ? FIRST_FREE_NODE + id : 0, true);
      view.setUint16(offset + KEY_TAKES_UNIT, Number(takesUnit), true);
      view.setUint16(offset + KEY_IN_PROSE, Number(isInProse), true);
      for (let at = 0; at < length; at++)
        view.setUint8(offset + KEY_NAME + at, name.charCodeAt(at));
      let slot = keySlot(
        node,
        length,
        name.charCodeAt(0),
        name.charCodeAt(length >> 1),
        name.charCodeAt(length - 1),
      );
      while (view.getUint32(KEY_SLOTS + 4 * slot, true)) slot = (slot + 1) % KEY_SLOT_COUNT;
      view.setUint32(KEY_SLOTS + 4 * slot, offset, true);
      if (isInProse) this.addEnding(name);
      offset += sizes[index] ?? 0;
    }
    store.noteChange(KEY_SLOTS, FIRST_FREE);
  }

  /** A name of two bytes counts with what may stand before it. One of a single byte makes every ending possible. */
  private addEnding(name: string): void {
    const { bytes } = this.store;
    if (name.length === 1) bytes.fill(1, KEY_ENDINGS, FIRST_FREE);
    for (const text of name.length === 2 ? Array.from(BEFORE_KEY, (sign) => sign + name) : [name]) {
      const byte = (fromEnd: number): number => text.charCodeAt(text.length - fromEnd);
      bytes[KEY_ENDINGS + endingSlot(byte(3) | (byte(2) << 8) | (byte(1) << 16))] = 1;
    }
  }
}
