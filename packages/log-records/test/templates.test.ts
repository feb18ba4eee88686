// No result may depend on which templates are known, on where chunks are cut, or on threads.

import fc from "fast-check";
import { expect, test } from "vitest";
import { LEVEL_MASK, OPENS } from "../src/line-code.ts";
import { formatJson, JsonLinePrinter, RowLinePrinter, rowOf } from "../src/printing/index.ts";
import { RecordView } from "../src/records/record-view.ts";
import { KernelColumns } from "../src/templates/columns.ts";
import { lines, SAMPLES } from "./support/lines.ts";
import { feed, read } from "./support/reading.ts";

// Each run reads a hundred lines twice, and makes WebAssembly memories.
fc.configureGlobal({ ...fc.readConfigureGlobal(), numRuns: Number(process.env.RUNS ?? 60) });

const FIELDS = [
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
  "app",
  "logger",
  "pid",
];

/** The code and the fields of each record's first line, as log-stats reads them. */
async function view(texts, fields, options) {
  const columns = new KernelColumns();
  const record = new RecordView(columns, 0);
  const readers = fields.flatMap((field) => [
    record.textReader(field),
    record.numberReader(field, Number),
  ]);
  const rows = [];
  let unread = 0;
  const take = (batch) => {
    unread += batch.known.size;
    for (let index = 0; index < batch.count; index++) {
      const code = batch.kernel.codes[index];
      const row = [batch.kernel.lineAt(index), code & 0xff, code & OPENS, code >> 16];
      record.showLine(batch, index);
      if (code & OPENS)
        row.push(
          record.time(),
          record.duration(),
          record.message(),
          ...readers.map((get) => get()),
        );
      // The rest of a cut line has whatever code a template gave it.
      rows.push(code & OPENS ? row : [row[0], row[3]]);
    }
  };
  await feed(texts.join("\n"), { take }, columns, {
    tz: "Europe/Berlin",
    dateOrder: "ymd",
    ...options,
  });
  return { rows, unread };
}

test.each([
  [{}],
  [{ levelKey: "status", timeKey: "took", messageKey: "path" }],
  [{ inferLevels: false, format: "text" }],
  [{ format: "plain" }],
])("a template gives the grammar's own codes and fields: %o", async (options) => {
  await fc.assert(
    fc.asyncProperty(lines, fc.subarray(FIELDS), async (texts, fields) => {
      const { rows } = await view(texts, fields, { ...options, grammarOnly: true });
      expect((await view(texts, fields, options)).rows).toEqual(rows);
    }),
  );
});

test("lines that run in lockstep get the grammar's own codes and fields", async () => {
  await fc.assert(
    fc.asyncProperty(lines, fc.subarray(FIELDS), async (texts, fields) => {
      // The first chunk teaches the templates. A colour or a carriage return would end the lockstep.
      const plain = texts.filter((text) => !text.includes("\r") && !text.includes("\x1b"));
      const sizes = [Buffer.byteLength(plain.join("\n")) + 1, 1 << 16];
      const all = Array.from({ length: 5 }, () => plain).flat();
      const { rows } = await view(all, fields, { grammarOnly: true });
      expect((await view(all, fields, { sizes })).rows).toEqual(rows);
    }),
    { numRuns: Number(process.env.RUNS ?? 20) },
  );
});

test("a pair in prose is found among others, but not inside their values", async () => {
  const part = fc.constantFrom(
    ...'took=¦rt=¦a=¦query=¦status=¦"¦\\¦(¦[¦)¦ ¦ ¦,¦|¦2¦ms¦x¦='.split("¦"),
  );
  const prose = fc.array(part, { maxLength: 40, size: "max" }).map((all) => `INFO ${all.join("")}`);
  const fields = fc.subarray(["a", "query", "status"]);
  await fc.assert(
    fc.asyncProperty(fc.array(prose, { minLength: 60 }), fields, async (texts, names) => {
      const { rows } = await view(texts, names, { grammarOnly: true });
      expect((await view(texts, names, {})).rows).toEqual(rows);
    }),
  );
});

test("a field that is taken from its cell has the grammar's own text and type", async () => {
  const names = fc.subarray([...FIELDS, "time", "duration", "user", "stack"]);
  await fc.assert(
    fc.asyncProperty(lines, names, async (texts, cells) => {
      const fieldsOf = async (options) => {
        const { records } = await read(texts.join("\n"), { dateOrder: "ymd", ...options });
        const show = (field) => Buffer.from(`${field?.type} ${field?.text}`).toString();
        return records.map((record) => cells.map((name) => show(record.field(name))));
      };
      expect(await fieldsOf({ cells })).toEqual(await fieldsOf({ grammarOnly: true }));
    }),
  );
});

test("the kernel prints the JSON that the host would", async () => {
  const print = async (texts, grammarOnly) => {
    const output = [];
    const out = { bytes: (bytes, start, end) => output.push(bytes.toString("utf8", start, end)) };
    const direct = {
      sink: (columns) => new JsonLinePrinter(out, columns),
      onRecord: (record) => output.push(Buffer.from(formatJson(rowOf(record))).toString()),
    };
    await read(texts.join("\n"), { direct, grammarOnly, dateOrder: "ymd" });
    return output.join("").split("\n");
  };
  await fc.assert(
    fc.asyncProperty(lines, async (texts) => {
      expect(await print(texts, false)).toEqual(await print(texts, true));
    }),
  );
});

test("a row that is made from the kernel's JSON is the record's own", async () => {
  const rowsOf = async (texts, grammarOnly) => {
    const rows = [];
    const add = (row) =>
      rows.push(
        [...row].map(([name, field]) =>
          Buffer.from(`${name} ${field?.type} ${field?.text}`).toString(),
        ),
      );
    const direct = {
      sink: (columns) => new RowLinePrinter(add, columns),
      onRecord: (record) => add(rowOf(record)),
    };
    await read(texts.join("\n"), { direct, grammarOnly, dateOrder: "ymd" });
    return rows;
  };
  await fc.assert(
    fc.asyncProperty(lines, async (texts) => {
      expect(await rowsOf(texts, false)).toEqual(await rowsOf(texts, true));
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
  { grep: ["warn|main"], ignoreCase: true },
  { grep: ['a"b|GET /a'] },
);

test("the records are the grammar's own, wherever the chunks are cut", async () => {
  const sizes = fc.array(fc.integer({ min: 1, max: 400 }), { minLength: 1 });
  await fc.assert(
    fc.asyncProperty(lines, sizes, selectors, async (texts, sizes, select) => {
      const outline = ({ records, raw }) => [
        raw,
        records.map(({ level, lines }) => [level, lines]),
      ];
      const text = texts.join("\n");
      expect(outline(await read(text, { sizes, select }))).toEqual(
        outline(await read(text, { grammarOnly: true, select })),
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
      const kept = texts.filter((line) => maxLine > 90 || !/ P( |$)|"log"|\n|\{/.test(line));
      const text = [...kept, ...kept, ...kept].join("\n");
      expect(outline(await read(text, { blocks, select, maxLine }))).toEqual(
        outline(await read(text, { select, maxLine })),
      );
    }),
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
])("the kernel itself reads %j", async (text) => {
  const { rows, unread } = await view([text], FIELDS, {});
  expect([rows[0][1] & LEVEL_MASK, unread]).toEqual([4, 0]);
});

test("the kernel itself reads the samples of all layouts, but for a batch, rsyslog's escapes and a header inside a header", async () => {
  const left = [];
  for (const text of SAMPLES) if ((await view([text], FIELDS, {})).unread > 0) left.push(text);
  expect(left.filter((text) => !/resourceLogs|#033|^# Time/.test(text))).toEqual([]);
});

test("more lines than one scan holds are all read", async () => {
  const { records } = await read("a\n".repeat(50_000));
  expect(records).toHaveLength(50_000);
});
