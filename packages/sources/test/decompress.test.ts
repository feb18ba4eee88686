import { execFileSync } from "node:child_process";
import { deflateRawSync, gzipSync, constants as zlib } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { lacks } from "../../../test/support/tools.ts";
import { chunksOf } from "../src/bytes/source.ts";
import { fullyDecompressed } from "../src/compression/decompress.ts";
import { decoded, sampleEncoding } from "../src/text/encoding.ts";
import { sourceOf } from "./support.ts";

const sizes = fc.array(fc.integer({ min: 1, max: 200 }), { minLength: 1 });
const numbered = (count) => Array.from({ length: count }, (_, line) => `ERROR ${line}\n`).join("");
const zstd = (input, ...args) => execFileSync("zstd", ["-c", ...args], { input });

async function readAll(bytes, chunkSizes, named) {
  const chunks = [];
  let error: string | undefined;
  try {
    const plain = await fullyDecompressed(sourceOf(bytes, chunkSizes));
    const encoding = await sampleEncoding(plain, named);
    plain.take(encoding.bomBytes);
    for await (const chunk of chunksOf(decoded(plain, encoding))) chunks.push(Buffer.from(chunk));
  } catch ({ message }) {
    error = message;
  }
  return { text: Buffer.concat(chunks).toString(), error };
}

test("what was compressed again is expanded again, up to a limit", async () => {
  const wrap = (times) => (times === 0 ? numbered(3) : gzipSync(wrap(times - 1)));
  expect(await readAll(wrap(8), [7])).toEqual({ text: numbered(3) });
  expect((await readAll(wrap(9), [7])).error).toBe("this is compressed more than 8 times over");
});

test("every gzip member is read, wherever the chunks are cut", async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.nat(60), { minLength: 1, maxLength: 4 }),
      sizes,
      async (counts, sizes) => {
        const members = counts.map((count) => gzipSync(numbered(count)));
        expect(await readAll(Buffer.concat(members), sizes)).toEqual({
          text: counts.map(numbered).join(""),
        });
      },
    ),
    { numRuns: 60 },
  );
});

test("damaged gzip gives all that is readable, and the cause", async () => {
  const text = numbered(30_000);
  const whole = gzipSync(text);
  const after = (...parts) => readAll(Buffer.concat(parts.map((part) => Buffer.from(part))));
  expect(await after(whole, "junk")).toEqual({
    text,
    error: expect.stringContaining("junk follows"),
  });
  expect(await after(whole, Buffer.alloc(512))).toEqual({ text });
  expect(await after(whole.subarray(0, -3))).toEqual({
    text,
    error: expect.stringContaining("cut short"),
  });
  expect(await after(whole.subarray(0, -8), "12345678")).toEqual({
    text,
    error: expect.stringContaining("checksum"),
  });

  const unfinished = deflateRawSync(text, { finishFlush: zlib.Z_SYNC_FLUSH });
  expect(await after(whole.subarray(0, 10), unfinished, [0xff, 0xff])).toEqual({
    text,
    error: expect.stringContaining("damaged"),
  });
});

test.skipIf(lacks("zstd"))("zstd frames, skippable frames and damage", async () => {
  const text = numbered(50_000);
  const frame = zstd(text);
  const skippable = Buffer.from("502a4d18020000000000", "hex");
  const several = Buffer.concat([
    skippable,
    zstd("a\n"),
    zstd(""),
    frame,
    zstd("b\n", "--no-check"),
  ]);
  expect(await readAll(several, [1000, 3])).toEqual({ text: `a\n${text}b\n` });
  expect(await readAll(Buffer.concat([frame, Buffer.from("junk")]))).toEqual({
    text,
    error: expect.stringContaining("junk"),
  });
  expect(await readAll(Buffer.concat([frame.subarray(0, -4), Buffer.alloc(4)]))).toEqual({
    text,
    error: expect.stringContaining("checksum"),
  });

  const cut = await readAll(frame.subarray(0, -100));
  expect(cut.error).toContain("cut short");
  expect(cut.text.length).toBeGreaterThan(text.length / 2);
  expect(text.startsWith(cut.text)).toBe(true);
});

test.skipIf(lacks("xz") || lacks("bzip2")).each(["xz", "bzip2"])(
  "%s is read, and its damage is told",
  async (program) => {
    const pack = (input) => execFileSync(program, ["-c"], { input });
    const [text, packed] = [numbered(9000), pack(numbered(9000))];
    expect(await readAll(Buffer.concat([packed, pack(""), packed]), [999])).toEqual({
      text: text + text,
    });
    expect(await readAll(pack(""))).toEqual({ text: "" });
    const error = expect.stringContaining(`the ${program} data is damaged`);
    expect(await readAll(Buffer.concat([packed, Buffer.from("ERROR added later\n")]))).toEqual({
      text,
      error,
    });
    expect(await readAll(packed.subarray(0, -20))).toMatchObject({ error });
  },
);

test("xz's older format is read", async () => {
  const packed = execFileSync("xz", ["--format=lzma"], { input: "ERROR a\n" });
  expect(await readAll(packed)).toEqual({ text: "ERROR a\n" });
});

test("other compressions are named", async () => {
  expect((await readAll(Buffer.from("04224d1864400000", "hex"))).error).toContain("lz4cat");
  expect((await readAll(Buffer.from("1f9d90458a", "hex"))).error).toContain("zcat");
});

test("a file gives the same text however it was saved, wherever the chunks are cut", async () => {
  const text = "ERROR in Zürich €5 😀\nINFO the end\n";
  const utf16 = (content) => Buffer.from(content, "utf16le");
  const savings = fc.constantFrom(
    Buffer.from(`\ufeff${text}`),
    Buffer.from(text.replaceAll("\n", "\r")),
    utf16(`\ufeff${text}`),
    utf16(`\ufeff${text}`).swap16(),
    utf16(text),
    utf16(text).swap16(),
    gzipSync(utf16(`\ufeff${text}`)),
  );
  await fc.assert(
    fc.asyncProperty(savings, sizes, async (bytes, sizes) => {
      expect(await readAll(bytes, sizes)).toEqual({ text });
    }),
  );
  expect(await readAll(Buffer.from([0x80, 0xe9, 0x0a]), [1], "windows-1252")).toEqual({
    text: "€é\n",
  });
});
