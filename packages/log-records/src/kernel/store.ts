import { STORE_AT, STORE_BYTES } from "./memory-map.ts";
import { FIRST_FREE, UNIT_SHIFT } from "./template-format.ts";

/** The master copy of what template-format.ts lays out. Each instance of the kernel catches up from it. */
export class TemplateStore {
  /** Pages that nothing is written to cost nothing. */
  readonly bytes = Buffer.alloc(STORE_BYTES);
  /** The start and the end of each stretch that was written. */
  private readonly changes: number[] = [];
  private free = FIRST_FREE;

  get version(): number {
    return this.changes.length;
  }

  hasRoomFor(length: number): boolean {
    return this.free + length + (1 << UNIT_SHIFT) <= STORE_BYTES;
  }

  /** Returns the offset of the bytes. A link can lead there if they are `isLinked`. */
  add(bytes: Uint8Array, isLinked: boolean): number {
    const unit = isLinked ? 1 << UNIT_SHIFT : 4;
    const offset = Math.ceil(this.free / unit) * unit;
    this.free = offset + bytes.length;
    this.bytes.set(bytes, offset);
    this.noteChange(offset, this.free);
    return offset;
  }

  /** Sets a number of this many bytes. */
  set(offset: number, value: number, length = 4): void {
    this.bytes.writeUIntLE(value, offset, length);
    this.noteChange(offset, offset + length);
  }

  get(offset: number, length = 4): number {
    return this.bytes.readUIntLE(offset, length);
  }

  noteChange(start: number, end: number): void {
    this.changes.push(start, end);
  }

  /** Brings a kernel's memory from an earlier version up to this one. */
  copyChanges(memory: Uint8Array, version: number): void {
    const { changes, bytes } = this;
    for (let index = version; index < changes.length; index += 2) {
      const start = changes[index] ?? 0;
      memory.set(bytes.subarray(start, changes[index + 1]), STORE_AT + start);
    }
  }
}
