import { stringOf } from "./bytes.ts";
import { type Dialect, quoteOf } from "./dialect.ts";
import { createEncoder, type Encoder, PAGE_BYTES } from "./encoder.ts";
import { type ColumnSet, fieldsOf, type Rows } from "./rows.ts";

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
/** The first page is the encoder's own, and has the types in its second half. */
const TYPES_AT = PAGE_BYTES / 2;
const TEXT_AT = PAGE_BYTES;
/** A shorter run stays a string. */
const LONG_BYTES = 8 * 1024;

/** Memory for the plain rows of one batch, and then of another: fresh pages cost more than the copy. */
export class BatchBuffer {
  private readonly memory: Buffer;
  private readonly encoder: Encoder;
  private readonly binaryAt: number;
  private textEnd = TEXT_AT;
  /** 0 once a row could not be encoded. */
  private binaryEnd: number;
  /** The one that the encoder is set up for, and whether it knows its types. */
  private columnSet: ColumnSet | undefined;
  private canEncode = false;

  constructor(
    bytes: number,
    private readonly dialect: Dialect,
  ) {
    const pages = Math.ceil(bytes / PAGE_BYTES);
    [this.encoder, this.memory] = createEncoder(1 + 4 * pages);
    this.binaryAt = TEXT_AT + 2 * pages * PAGE_BYTES;
    this.binaryEnd = this.binaryAt;
  }

  /** All the rows in COPY's binary format, without its head and tail, if every one is plain enough. */
  get binary(): Buffer | undefined {
    return this.binaryEnd > 0 ? this.memory.subarray(this.binaryAt, this.binaryEnd) : undefined;
  }

  /** The same rows, moved here if that pays. They are valid until `clear`. */
  keep(rows: Rows): Rows {
    const { memory, textEnd: start } = this;
    const { raw, data, columnSet, isPlain } = rows;
    if (!columnSet) return rows;
    const end = start + data.length;
    const rawEnd = raw === data ? end : end + raw.length;
    if (!isPlain || rawEnd > this.binaryAt) {
      this.binaryEnd = 0;
      return rows;
    }
    memory.write(stringOf(data), start, "latin1");
    if (columnSet !== this.columnSet) this.configure(columnSet);
    this.binaryEnd &&= this.canEncode
      ? this.encoder.encode(start, end, this.binaryEnd, memory.length)
      : 0;
    if (raw.length < LONG_BYTES) return rows;
    this.textEnd = rawEnd;
    const kept = memory.subarray(start, end);
    if (raw !== data) memory.write(stringOf(raw), end, "latin1");
    return { ...rows, raw: raw === data ? kept : memory.subarray(end, rawEnd), data: kept };
  }

  clear(): this {
    [this.textEnd, this.binaryEnd] = [TEXT_AT, this.binaryAt];
    return this;
  }

  private configure(columnSet: ColumnSet): void {
    // One COPY takes only one column set.
    if (this.binaryEnd > this.binaryAt) this.binaryEnd = 0;
    const columns = fieldsOf(columnSet);
    const { delimiter, nullText } = this.dialect;
    const types = columns.map(({ builtIn }) =>
      BINARY_TYPES.indexOf(builtIn.replace(/^(?:var|bp)char$/, "text")),
    );
    // Such a separator could be taken for part of a number or a time.
    const isClear = nullText === "" && !/[-+.: ]/.test(delimiter + quoteOf(this.dialect));
    this.columnSet = columnSet;
    this.canEncode = isClear && !types.includes(-1);
    this.memory.set(types, TYPES_AT);
    const signs = [delimiter.charCodeAt(0), quoteOf(this.dialect).charCodeAt(0)] as const;
    this.encoder.configure(TYPES_AT, columns.length, ...signs);
  }
}
