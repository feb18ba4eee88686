import { randomUUID } from "node:crypto";
import { closeSync, openSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { LineParser } from "../../src/formats/line-parser.ts";
import { Ledger } from "../../src/input/ledger.ts";
import { LineReader } from "../../src/input/line-reader.ts";
import { fromChunks } from "../../src/input/source.ts";
import { ScanPool } from "../../src/parallel/scan-pool.ts";
import { buildSelection } from "../../src/query/selection.ts";
import { parseCondition } from "../../src/query/syntax.ts";
import { Collector } from "../../src/records/collector.ts";
import { opensRecord } from "../../src/records/piece.ts";
import { Scanner } from "../../src/scanner/scanner.ts";
import { Clock } from "../../src/time/clock.ts";
import { parseZone } from "../../src/time/zone.ts";

export const NOW = Date.parse("2026-06-15T12:00:00Z");

export function originOf(options = {}) {
  const { tz = "UTC", dateOrder, writtenAt = NOW, onAmbiguousDate = () => {} } = options;
  const clock = new Clock({
    zone: parseZone(tz),
    dateOrder,
    writtenAt: () => writtenAt,
    onAmbiguousDate,
  });
  const parser = new LineParser(options);
  return {
    name: "test",
    parser,
    clock,
    durationUnitMs: options.durationUnitMs ?? 1,
    onInvalidText() {},
  };
}

export function selectionOf({ where = [], grep = [], ...rest } = {}) {
  const options = { only: [], tz: parseZone("UTC"), durationUnit: 1, ...rest, grep };
  return buildSelection({ ...options, where: where.map(parseCondition) }, { sourceOf() {} });
}

export function sourceOf(bytes, sizes = [Infinity]) {
  async function* chunks() {
    for (let start = 0, index = 0; start < bytes.length; index++) {
      const end = start + sizes[index % sizes.length];
      yield bytes.subarray(start, end);
      start = end;
    }
  }
  return fromChunks(chunks(), { close() {} });
}

/**
 * Reads text as a command does, in chunks of the given sizes or in `blocks`. With `parserOnly`, every answer of
 * the scanner is thrown away, and no record is ruled out before it is whole.
 */
export async function read(
  text,
  { sizes, blocks, parserOnly, maxLine = 1 << 20, select, ...options } = {},
) {
  const origin = originOf(options);
  let selection = selectionOf(select);
  if (parserOnly) {
    origin.parser.scannedFormats = [];
    selection = { ...selection, screen: () => 1, needsWholeRecord: true };
  }
  const [records, raw, errors] = [[], [], []];
  const collector = new Collector({ selection, wantsWhole: true }, (piece) => {
    if (opensRecord(piece)) records.push(piece.record);
    raw.push(...piece.record.lines.slice(piece.from, piece.to));
  });
  async function* segments() {
    if (!blocks) return yield { source: sourceOf(Buffer.from(text), sizes) };
    const path = join(tmpdir(), `pipewright-${randomUUID()}`);
    writeFileSync(path, text);
    const descriptor = openSync(path, "r");
    rmSync(path);
    yield { file: { descriptor, from: 0, size: Buffer.byteLength(text) } };
    closeSync(descriptor);
  }
  const scanner = new Scanner(origin.parser, selection.columns);
  await new LineReader({
    input: { name: "test", isLive: false, segments },
    origin,
    sink: {
      take: (batch) => collector.take(batch),
      release: () => collector.release(),
      ready() {},
    },
    scanner,
    splitFile: (file) => new ScanPool(scanner, { threads: 0, ...blocks }).open(file),
    messages: { warn() {}, error: (message) => errors.push(message) },
    readBytes: 1 << 16,
    maxLine,
    halt: new AbortController(),
    seen: {},
    ledger: new Ledger(),
  }).run();
  return { records, errors, raw: Buffer.from(raw.join(""), "latin1").toString() };
}

/** Every way of reading that must give the same records. */
export const STRATEGIES = [{}, { sizes: [1] }, { parserOnly: true }];

/** A record as plain data. A field's value is its text. */
export function describe(record) {
  const named = ["level", "time", "message", "stack"].map((name) => [
    name,
    record.field(name)?.text,
  ]);
  const others = record.otherFields.map(({ key, text }) => [key, text]).reverse();
  return Object.fromEntries([...others, ...named, ["duration", record.duration]]);
}
