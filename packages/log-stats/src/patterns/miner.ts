import type { LogRecord, RecordView } from "@pipewright/log-records";
import { LONGEST_MESSAGE, shapeOf } from "./mask.ts";
import type { Shape, ShapeTable } from "./shape-table.ts";

const MOST_FINGERPRINTS = 50_000;
/** What stands in for a message that is missing. */
const OTHER_TEXTS = ["error.message", "err.message", "error", "err", "exception", "stack"];

function messageOf(record: LogRecord): string {
  if (record.message?.trim()) return record.message;
  for (const name of OTHER_TEXTS) {
    const text = record.field(name)?.text;
    if (text?.trim()) return text.trim();
  }
  return record.message ?? record.unwrappedText;
}

/** Counts records by the shape of their message. Most are known by fingerprint, and never parsed. */
export class Miner {
  private readonly known = new Map<number, Shape>();
  private generation = 0;

  constructor(private readonly table: ShapeTable) {}

  add(view: RecordView, time: number): Shape {
    const fingerprint = view.messageFingerprint(LONGEST_MESSAGE);
    const shape = this.known.get(fingerprint) ?? this.learn(view, fingerprint);
    shape.count++;
    shape.include(time);
    return shape;
  }

  private learn(view: RecordView, fingerprint: number): Shape {
    const { known, table } = this;
    const own = view.message();
    const message = own?.trim() ? own : messageOf(view.record);
    const shape = table.entryFor(view.level, shapeOf(message), message);
    if (table.generation !== this.generation || known.size >= MOST_FINGERPRINTS) known.clear();
    this.generation = table.generation;
    if (fingerprint !== 0 && message === own) known.set(fingerprint, shape);
    return shape;
  }
}
