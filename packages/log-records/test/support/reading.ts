import { randomUUID } from "node:crypto";
import { closeSync, openSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { sourceOf } from "../../../sources/test/support.ts";
import { Collector } from "../../src/collecting/collector.ts";
import { opensRecord } from "../../src/collecting/piece.ts";
import { Grammar } from "../../src/grammar/grammar.ts";
import { Kernel } from "../../src/kernel/kernel.ts";
import { UNDECIDED } from "../../src/line-code.ts";
import { ScanPool } from "../../src/parallel/scan-pool.ts";
import { buildSelection } from "../../src/query/selection.ts";
import { parseCondition } from "../../src/query/syntax.ts";
import { LineOffsets } from "../../src/reading/line-offsets.ts";
import { LineReader } from "../../src/reading/line-reader.ts";
import { CellFields } from "../../src/records/cell-fields.ts";
import { Templates } from "../../src/templates/templates.ts";
import { TimeCache } from "../../src/time/time-cache.ts";
import { TimeResolver } from "../../src/time/time-resolver.ts";
import { parseZone } from "../../src/time/zone.ts";

export const NOW = Date.parse("2026-06-15T12:00:00Z");

export function originOf(options = {}) {
  const { tz = "UTC", dateOrder, writtenAt = NOW, onAmbiguousDate = () => {} } = options;
  const clock = new TimeResolver({
    zone: parseZone(tz),
    dateOrder,
    writtenAt: () => writtenAt,
    onAmbiguousDate,
  });
  return {
    name: "test",
    grammar: new Grammar(options),
    clock,
    times: new TimeCache(clock),
    durationUnitMs: options.durationUnitMs ?? 1,
    onInvalidText() {},
  };
}

export function selectionOf({ where = [], grep = [], ...rest } = {}) {
  const options = { only: [], tz: parseZone("UTC"), durationUnit: 1, ...rest, grep };
  return buildSelection({ ...options, where: where.map(parseCondition) }, { sourceOf() {} });
}

/**
 * Reads text as a command does, in chunks of the given sizes or in `blocks`. Templates are learnt from
 * the first line on. With `grammarOnly` there are none, and no record is ruled out before it is whole.
 */
export async function read(text, { select, direct, cells, grammarOnly, skips, ...options } = {}) {
  let selection = selectionOf(select);
  selection.columns.skipsLines = Boolean(skips);
  if (grammarOnly) {
    const mark = ({ kernel, count }) => {
      for (let index = 0; index < count; index++) kernel.codes[index] |= UNDECIDED;
    };
    selection = { ...selection, mark, needsWholeRecord: true };
  }
  const [records, raw] = [[], []];
  const collecting = {
    selection,
    wantsWhole: true,
    direct: direct?.sink(selection.columns),
    cellFields: cells && new CellFields(cells, selection.columns),
  };
  const collector = new Collector(collecting, (piece) => {
    if (opensRecord(piece)) records.push(piece.record);
    if (opensRecord(piece)) direct?.onRecord(piece.record);
    raw.push(...piece.record.lines.slice(piece.from, piece.to));
  });
  let linesRead = 0;
  const take = (batch) => {
    linesRead += batch.count;
    collector.take(batch);
  };
  const sink = { take, release: () => collector.release() };
  const errors = await feed(text, sink, selection.columns, { ...options, grammarOnly });
  return { records, errors, linesRead, raw: Buffer.from(raw.join(""), "latin1").toString() };
}

/** Passes text to a sink, and returns the error messages. */
export async function feed(
  text,
  sink,
  columns,
  { sizes, blocks, grammarOnly, maxLine = 1 << 20, ...options } = {},
) {
  const origin = originOf(options);
  const errors = [];
  async function* segments() {
    if (!blocks) return yield { source: sourceOf(Buffer.from(text), sizes) };
    const path = join(tmpdir(), `pipewright-${randomUUID()}`);
    writeFileSync(path, text);
    const descriptor = openSync(path, "r");
    rmSync(path);
    yield {
      file: {
        descriptor,
        from: 0,
        to: Infinity,
        size: Buffer.byteLength(text),
        decode: (bytes) => bytes,
      },
    };
    closeSync(descriptor);
  }
  const templates = new Templates(
    origin.grammar,
    columns,
    grammarOnly || options.pattern ? Infinity : 0,
  );
  const kernel = new Kernel(templates.store);
  await new LineReader({
    input: { name: "test", isLive: false, segments },
    origin,
    sink: { release() {}, ready() {}, ...sink },
    kernel,
    templates,
    splitFile: (file) => new ScanPool(kernel, { threads: 0, ...blocks }).open(file),
    messages: { warn() {}, error: (message) => errors.push(message) },
    readBytes: 1 << 16,
    maxLine,
    halt: new AbortController(),
    seen: {},
    offsets: new LineOffsets(),
  }).run();
  return errors;
}

/** Every way of reading that must give the same records. */
export const STRATEGIES = [{}, { sizes: [1] }, { grammarOnly: true }];

/** A record as plain data. A field's value is its text. */
export function describe(record) {
  const named = ["level", "time", "message", "stack"].map((name) => [
    name,
    record.field(name)?.text,
  ]);
  const others = record.otherFields.map(({ key, text }) => [key, text]).reverse();
  return Object.fromEntries([...others, ...named, ["duration", record.duration]]);
}
