import type { Level, LogRecord, RecordView } from "@pipewright/log-records";
import { LONGEST_MESSAGE, shapeOf } from "@pipewright/log-records";
import type { Shape, ShapeTable } from "./shape-table.ts";

const MOST_FINGERPRINTS = 50_000;
/** What stands in for a message that is missing. */
const OTHER_TEXTS = ["error.message", "err.message", "error", "err", "exception"];
/** Python names the exception last, on the first line that is not indented. */
const TRACEBACK = /^Traceback \(most recent call last\):\s*$/;

function textIn(record: LogRecord, name: string): string | undefined {
  return record.field(name)?.text.trim() || undefined;
}

/** For a record whose own message says nothing. */
function describe(record: LogRecord): string {
  const message = record.message?.trim();
  const stack = record.field("stack")?.text ?? "";
  const cause = /^(?!Traceback )\S.*/m.exec(stack)?.[0];
  if (message) return cause ?? message;
  const other = OTHER_TEXTS.map((name) => textIn(record, name)).find(Boolean);
  return other ?? cause ?? (stack.trim() || record.unwrappedText);
}

/** Counts records by the shape of their message. Most are known by fingerprint, and never parsed. */
export class Miner {
  private readonly known = new Map<number, Shape>();
  private generation = 0;

  constructor(
    private readonly table: ShapeTable,
    private readonly onShape: (shape: Shape, time: number) => void,
  ) {}

  /** False where the message says nothing. The record must then go to `addWhole`, with all its lines. */
  add(view: RecordView, time: number): boolean {
    const fingerprint = view.messageFingerprint(LONGEST_MESSAGE);
    let shape = this.known.get(fingerprint);
    if (!shape) {
      const message = view.message();
      if (!message?.trim() || TRACEBACK.test(message)) return false;
      shape = this.entryFor(view.level, message);
      if (fingerprint !== 0) this.known.set(fingerprint, shape);
    }
    this.count(shape, time);
    return true;
  }

  addWhole(record: LogRecord): void {
    this.count(this.entryFor(record.level, describe(record)), record.time ?? NaN);
  }

  private entryFor(level: Level, message: string): Shape {
    const { known, table } = this;
    const shape = table.entryFor(level, shapeOf(message), message);
    if (table.generation !== this.generation || known.size >= MOST_FINGERPRINTS) known.clear();
    this.generation = table.generation;
    return shape;
  }

  private count(shape: Shape, time: number): void {
    shape.count++;
    shape.include(time);
    this.onShape(shape, time);
  }
}
