import fc from "fast-check";
import { expect, test } from "vitest";
import { chunksOf, Lookahead } from "../src/bytes/source.ts";
import { sampleEncoding } from "../src/text/encoding.ts";
import { lastLineEnd, logText, takeLines } from "../src/text/log-text.ts";
import { sourceOf } from "./support.ts";

const ENCODERS = {
  narrow: (text) => Buffer.from(text),
  le: (text) => Buffer.from(text, "utf16le"),
  be: (text) => Buffer.from(text, "utf16le").swap16(),
};
// 上 and ਸ have the byte 0A, and 一 has a NUL.
const WORDS = [
  "disk",
  "a",
  "Größe",
  "ошибка",
  "上海",
  "一个",
  "启用上",
  "ਸੇਵਾ",
  "😀",
  "x".repeat(1500),
];
const words = fc.array(fc.constantFrom(...WORDS), { maxLength: 5 }).map((list) => list.join(" "));
const sizes = fc.array(fc.integer({ min: 1, max: 3000 }), { minLength: 1 });

async function open(bytes, chunkSizes, named) {
  const input = new Lookahead(sourceOf(bytes, chunkSizes));
  const encoding = await sampleEncoding(input, named);
  input.take(encoding.bomBytes);
  return { input, encoding };
}

async function read(bytes, chunkSizes, named) {
  const { input, encoding } = await open(bytes, chunkSizes, named);
  const chunks = [];
  for await (const chunk of chunksOf(logText(input, encoding))) chunks.push(Buffer.from(chunk));
  return Buffer.concat(chunks).toString();
}

/** Lines with a header, each by one of two writers. */
const mixedLog = fc
  .tuple(
    fc.constantFrom("le", "be"),
    fc.constantFrom("\n", "\r\n"),
    fc.array(fc.tuple(fc.boolean(), fc.boolean(), words), { minLength: 1, maxLength: 12 }),
  )
  .map(([order, lineEnd, lines]) =>
    lines.map(([isWide, hasBom, message]) => {
      const text = `ERROR ${message}${lineEnd}`;
      return {
        text,
        bytes: ENCODERS[isWide ? order : "narrow"](isWide && hasBom ? `\ufeff${text}` : text),
      };
    }),
  );
const bytesOf = (lines) => Buffer.concat(lines.map(({ bytes }) => bytes));

test("lines of UTF-8 and UTF-16 may follow each other, wherever the chunks are cut", async () => {
  await fc.assert(
    fc.asyncProperty(mixedLog, sizes, async (lines, sizes) => {
      expect(await read(bytesOf(lines), sizes)).toBe(lines.map(({ text }) => text).join(""));
    }),
    { numRuns: Number(process.env.RUNS ?? 500) },
  );
});

test("a log that is all UTF-16 is never taken for anything else", async () => {
  const log = fc.array(words, { maxLength: 8 }).map((lines) => lines.join("\n"));
  await fc.assert(
    fc.asyncProperty(fc.constantFrom("le", "be"), log, sizes, async (order, text, sizes) => {
      expect(await read(ENCODERS[order](`\ufeff${text}`), sizes)).toBe(text);
    }),
    { numRuns: Number(process.env.RUNS ?? 500) },
  );
});

test("a cursor finds the ends of such lines", async () => {
  await fc.assert(
    fc.asyncProperty(mixedLog, fc.nat(), sizes, async (lines, pick, sizes) => {
      const count = 1 + (pick % lines.length);
      const wanted = bytesOf(lines.slice(0, count));
      const { input, encoding } = await open(bytesOf(lines), sizes);
      let taken = encoding.bomBytes;
      for await (const bytes of takeLines(input, count, encoding)) taken += bytes.length;
      expect(taken).toBe(wanted.length);
      expect(lastLineEnd(wanted, encoding)).toBe(wanted.length);
    }),
    { numRuns: Number(process.env.RUNS ?? 300) },
  );
});

test("a hole at the start of a line is left out", async () => {
  const hole = fc.integer({ min: 1, max: 200_000 }).map((length) => Buffer.alloc(length));
  await fc.assert(
    fc.asyncProperty(hole, hole, sizes, async (first, second, sizes) => {
      const bytes = Buffer.concat([
        first,
        Buffer.from("ERROR a\n"),
        second,
        Buffer.from("ERROR b"),
      ]);
      expect(await read(bytes, [...sizes, 50_000])).toBe("ERROR a\nERROR b");
    }),
    { numRuns: 40 },
  );
});

test.each([
  "ERROR a\0b\n",
  "ERROR got a\0b\0c\0 from the registry\nINFO x\n",
  "ERROR a\0b\0c\0\nINFO\n",
])("the NULs inside %j stay", async (text) => {
  for (const size of [1, 100]) expect(await read(Buffer.from(text), [size])).toBe(text);
});

test("a hole after an unfinished line ends that line", async () => {
  for (const length of [40, 941, 200_001]) {
    const bytes = Buffer.concat([
      Buffer.from("INFO ha"),
      Buffer.alloc(length),
      Buffer.from("ERROR b\n"),
    ]);
    expect(await read(bytes, [3, 5000])).toBe("INFO ha\nERROR b\n");
  }
});

test("narrow lines among UTF-16 are in the encoding that was named", async () => {
  const bytes = Buffer.concat([
    ENCODERS.le("\ufeffINFO é\r\n"),
    Buffer.from("ERROR \x80\r\n", "latin1"),
  ]);
  expect(await read(bytes, [5], "windows-1252")).toBe("INFO é\r\nERROR €\r\n");
});
