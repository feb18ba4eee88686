import wasm from "../../assembly/encoder.wasm";
import type { Column } from "../database/table.ts";
import { type Dialect, quoteOf } from "./dialect.ts";
import type { Rows } from "./rows.ts";

/** What assembly/index.ts offers. */
interface Encoder {
  configure(typesAt: number, count: number, delimiter: number, quote: number): void;
  encode(start: number, end: number, output: number, limit: number): number;
}

const BINARY_TYPES = [
  "text",
  "int2",
  "int4",
  "int8",
  "numeric",
  "float8",
  "bool",
  "date",
  "timestamp",
  "timestamptz",
];
const PAGE_BYTES = 64 * 1024;
/** The first page is the encoder's own, and has the types in its second half. */
const TYPES_AT = PAGE_BYTES / 2;
const TEXT_AT = PAGE_BYTES;
/** A shorter run stays a string. */
const LONG_BYTES = 8 * 1024;

let compiled: WebAssembly.Module | undefined;

/** Memory for the plain rows of one batch, and then of another: fresh pages cost more than the copy. */
export class Room {
  private readonly memory: Buffer;
  private readonly encoder: Encoder;
  private readonly binaryAt: number;
  private textEnd = TEXT_AT;
  /** 0 once a row could not be encoded. */
  private binaryEnd: number;
  /** Those that the encoder is set up for, and whether it knows their types. */
  private columns: readonly Column[] | undefined;
  private canEncode = false;

  constructor(
    bytes: number,
    private readonly dialect: Dialect,
  ) {
    const pages = Math.ceil(bytes / PAGE_BYTES);
    const memory = new WebAssembly.Memory({ initial: 1 + 3 * pages, maximum: 1 + 3 * pages });
    compiled ??= new WebAssembly.Module(wasm);
    this.encoder = new WebAssembly.Instance(compiled, { env: { memory } })
      .exports as unknown as Encoder;
    this.memory = Buffer.from(memory.buffer);
    this.binaryAt = TEXT_AT + pages * PAGE_BYTES;
    this.binaryEnd = this.binaryAt;
  }

  /** All the rows in COPY's binary format, without its head and tail, if every one is plain enough. */
  get binary(): Buffer | undefined {
    return this.binaryEnd > 0 ? this.memory.subarray(this.binaryAt, this.binaryEnd) : undefined;
  }

  /** The same rows, moved here if that pays. They are valid until `clear`. */
  keep(rows: Rows): Rows {
    const { memory, textEnd: start } = this;
    const { raw, data, columns, problem } = rows;
    const end = start + raw.length;
    if (problem || raw !== data || typeof raw !== "string" || end > this.binaryAt) {
      this.binaryEnd = 0;
      return rows;
    }
    memory.write(raw, start, "latin1");
    if (columns !== this.columns) this.configure(columns);
    this.binaryEnd &&= this.canEncode
      ? this.encoder.encode(start, end, this.binaryEnd, memory.length)
      : 0;
    if (raw.length < LONG_BYTES) return rows;
    this.textEnd = end;
    const kept = memory.subarray(start, end);
    return { ...rows, raw: kept, data: kept };
  }

  clear(): this {
    [this.textEnd, this.binaryEnd] = [TEXT_AT, this.binaryAt];
    return this;
  }

  private configure(columns: readonly Column[]): void {
    const { delimiter, nullText } = this.dialect;
    const types = columns.map(({ builtIn }) =>
      BINARY_TYPES.indexOf(builtIn.replace(/^(?:var|bp)char$/, "text")),
    );
    // Such a separator could be taken for part of a number or a time.
    const isClear = nullText === "" && !/[-+.: ]/.test(delimiter + quoteOf(this.dialect));
    this.columns = columns;
    this.canEncode = isClear && !types.includes(-1);
    this.memory.set(types, TYPES_AT);
    const signs = [delimiter.charCodeAt(0), quoteOf(this.dialect).charCodeAt(0)] as const;
    this.encoder.configure(TYPES_AT, columns.length, ...signs);
  }
}
