import fc from "fast-check";
import { expect, test } from "vitest";
import {
  DISGUISED,
  KIND_BLANK,
  KIND_MASK,
  KIND_UNSURE,
  LEVEL_MASK,
  STREAM_SHIFT,
} from "../src/line-code.ts";
import { LogRecord } from "../src/records/log-record.ts";
import { cellDuration, cellKind, cellNumber, cellText, cellTime } from "../src/scanner/cells.ts";
import { Columns } from "../src/scanner/columns.ts";
import { CELL_MISSING, CELL_NUMERIC, CELL_UNSURE, INPUT_AT } from "../src/scanner/layout.ts";
import { Scanner } from "../src/scanner/scanner.ts";
import { lines } from "./support/lines.ts";
import { originOf, read } from "./support/reading.ts";

const FIELDS = [
  "time",
  "duration",
  "message",
  "status",
  "path",
  "user.name",
  "host",
  "stream",
  "log",
  "took",
  "user.0",
  "bytes",
  "client",
];

function scan(texts, fields = [], options = {}) {
  const origin = originOf({ tz: "Europe/Berlin", ...options });
  const columns = new Columns();
  for (const field of fields) columns.add(field);
  const scanner = new Scanner(origin.parser, columns);
  for (const container of ["api-1 ", "api-2 ", "api-x/app "]) scanner.streamOf(container);
  const bytes = Buffer.from(`${texts.join("\n")}\n`);
  scanner.reserve(INPUT_AT + bytes.length);
  bytes.copy(scanner.bytes, INPUT_AT);
  const count = scanner.scan(INPUT_AT, INPUT_AT + bytes.length);
  return { scanner, origin, count, parsed: new Map() };
}

function* sureLines(texts, batch) {
  const { parser } = batch.origin;
  for (const [index, text] of texts.entries()) {
    const code = batch.scanner.codes[index];
    if (code === KIND_UNSURE) continue;
    const unwrapped = parser.unwrap(Buffer.from(text).toString());
    yield { index, text, code, unwrapped, parsed: parser.parse(unwrapped) };
  }
}

test.each([[{}], [{ levelKey: "status" }], [{ levelKey: "PRIORITY" }], [{ format: "plain" }]])(
  "where the scanner is sure of a line, the parser agrees: %o",
  (options) => {
    fc.assert(
      fc.property(lines, (texts) => {
        const batch = scan(texts, [], options);
        expect(batch.count).toBe(texts.length);
        for (const { text, code, unwrapped, parsed } of sureLines(texts, batch)) {
          if (!batch.origin.parser.scannedFormats.includes(code & (7 << 6))) continue;
          const expected = parsed.code | (batch.scanner.streamOf(unwrapped.stream) << STREAM_SHIFT);
          // Colours after the level go unseen, and whoever searches the text looks for them itself.
          const ignored = text.includes("\x1b") ? DISGUISED : 0;
          expect((code | ignored).toString(2), JSON.stringify(text)).toBe(
            (expected | ignored).toString(2),
          );
          expect(unwrapped.isPartial).toBe(false);
        }
      }),
    );
  },
);

test("where the scanner is sure of a field, the parser agrees", () => {
  fc.assert(
    fc.property(lines, fc.subarray(FIELDS, { minLength: 1 }), (texts, fields) => {
      const batch = scan(texts, fields);
      expect(batch.count).toBe(texts.length);
      for (const { index, text, code, parsed } of sureLines(texts, batch)) {
        expect(code & (KIND_MASK | LEVEL_MASK), JSON.stringify(text)).toBe(
          parsed.code & (KIND_MASK | LEVEL_MASK),
        );
        if ((code & KIND_MASK) === KIND_BLANK) continue;
        const record = new LogRecord(batch.origin, code & LEVEL_MASK, [text], parsed);
        for (const [column, field] of fields.entries()) {
          const cell = batch.scanner.cellAt(index, column);
          const kind = cellKind(batch, index, cell);
          const about = `${field} of ${JSON.stringify(text)}`;
          if (kind === CELL_UNSURE) continue;
          if (kind === CELL_MISSING) expect(record.field(field), about).toBeUndefined();
          else if (field === "duration")
            expect(cellDuration(batch, cell), about).toBe(record.duration);
          else if (field === "time")
            expect([undefined, record.time], about).toContain(cellTime(batch, cell, kind));
          else {
            expect(cellText(batch, cell), about).toBe(record.field(field)?.text);
            if (kind === CELL_NUMERIC)
              expect(cellNumber(batch, cell), about).toBe(Number(cellText(batch, cell)));
          }
        }
      }
    }),
  );
});

const selectors = fc.constantFrom(
  {},
  { level: 5 },
  { level: 4, invertMatch: true },
  { where: ["status>=500 or duration>1s"] },
  { where: ["not user.name in (ana, é) and exists(path)"] },
  { since: "2026-05-01T11:00:00Z" },
  { grep: ["ERROR", "pa(nic|th)"] },
  { grep: ["^error"], ignoreCase: true },
);

test("the records are the parser's own, wherever the chunks are cut", async () => {
  const sizes = fc.array(fc.integer({ min: 1, max: 400 }), { minLength: 1 });
  await fc.assert(
    fc.asyncProperty(lines, sizes, selectors, async (texts, sizes, select) => {
      const outline = ({ records, raw }) => [
        raw,
        records.map(({ level, lines }) => [level, lines]),
      ];
      const text = texts.join("\n");
      expect(outline(await read(text, { sizes, select }))).toEqual(
        outline(await read(text, { parserOnly: true, select })),
      );
    }),
  );
});

test("a file that is split into blocks gives the same records and messages", async () => {
  const blocks = fc.record({
    blockBytes: fc.integer({ min: 100, max: 500 }),
    overlapBytes: fc.integer({ min: 1, max: 100 }),
  });
  const limits = fc.constantFrom(90, 1 << 20);
  await fc.assert(
    fc.asyncProperty(lines, blocks, selectors, limits, async (texts, blocks, select, maxLine) => {
      const outline = ({ records, raw, errors }) => [
        raw,
        errors,
        records.map(({ lines }) => lines),
      ];
      // Partial lines are held up to the limit, so a low one makes their joining depend on the cuts.
      const kept = texts.filter((line) => maxLine > 90 || !/ P( |$)|"log"/.test(line));
      const text = [...kept, ...kept, ...kept].join("\n");
      expect(outline(await read(text, { blocks, select, maxLine }))).toEqual(
        outline(await read(text, { select, maxLine })),
      );
    }),
    // Each run makes several WebAssembly memories.
    { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 4) },
  );
});

test("every line after the first record belongs to exactly one record", async () => {
  await fc.assert(
    fc.asyncProperty(lines, async (texts) => {
      const text = [
        "INFO first",
        ...texts.filter((line) => /\S{3}$/.test(line) && !line.includes("\x1b")),
      ].join("\n");
      const { raw, records } = await read(text);
      expect(raw).toBe(Buffer.from(`${text}\n`).toString());
      expect(records.flatMap(({ lines }) => lines)).toHaveLength(text.split("\n").length);
    }),
  );
});

test.each([
  '{"msg":"a","nested":{"level":"error"},"list":[1,{"a":"]"}],"level":"warn"}',
  '{ "severity" : "WARNING", "message" : "a" }',
  '{"log":{"level":"warn"},"message":"a"}',
  '{"level":40,"time":1714564800250}',
  '{"version":"1.1","short_message":"a","level":4}',
  '{"log":"2026-05-01 12:00:00 WARN a \\u003cb\\u003e\\n","stream":"stdout","time":"2026-05-01T12:00:01Z"}',
  '{"PRIORITY":"6","MESSAGE":"level=warn msg=a"}',
  'ts=2026-05-01T12:00:00Z caller=a.go:9 msg="a b" lvl=warn',
  "2026-05-01 12:00:00,250 [http-nio-8080-exec-1] WARN  com.example.Shop - a",
  "2026-05-01 12:00:00,250 - shop - WARNING - a",
  "[2026-05-01 12:00:00] shop.WARNING: a",
  "May  1 12:00:00 web-1 shop[12]: WARN a",
  "W0501 12:00:00.000001       1 a.go:9] a",
  "05-01 12:00:00.123  812  830 W Camera  : a",
  "<12>1 2026-05-01T12:00:00Z host app 1 - - a",
  '192.0.2.1 - - [01/May/2026:12:00:00 +0200] "GET / HTTP/1.1" 404 12',
  "2026-05-01T12:00:00Z \x1b[33mWARN\x1b[0m a",
  "api-1  | 2026-05-01T12:00:00Z WARN a",
  "2026-05-01T12:00:00.5Z stdout F WARN a",
])("the scanner itself reads %j", (text) => {
  expect(scan([text]).scanner.codes[0] & LEVEL_MASK).toBe(4);
});

test("more lines than one scan holds are all read", async () => {
  const { records } = await read("a\n".repeat(50_000));
  expect(records).toHaveLength(50_000);
});
