import { bytesToText, textToBytes } from "@pipewright/cli-kit";
import { Splitter } from "@pipewright/sources";
import fc from "fast-check";
import { expect, test } from "vitest";
import { lines, scratch } from "../../../test/support/tools.ts";
import { cutBlocks } from "../src/items/blocks.ts";

function pool(input, ...args) {
  return scratch().run("worker-pool", ["-k", ...args], { input });
}

const awkward = fc.oneof(
  fc.integer({ min: 1, max: 255 }).map((byte) => Buffer.of(byte)),
  fc
    .constantFrom(
      "'",
      '"',
      "\\",
      "\n",
      " ",
      "$(touch ran)",
      "`touch ran`",
      "; touch ran",
      "{}",
      "*",
      "é",
      "😀",
      "\ufeff",
    )
    .map((text) => Buffer.from(text)),
);
const items = fc
  .array(awkward, { minLength: 1, maxLength: 12 })
  .map((parts) => Buffer.concat(parts));

test.each([
  [["printf", "%s\\0"]],
  [["-n", "7", "printf", "%s\\0", "{}"]],
  [["--shell", 'printf "%s\\0" "$1"']],
  [["--shell", "printf '%s\\0' {}"]],
  [["--shell", "printf '%s\\0' '{}'"]],
  [["-n", "3", "--shell", "printf '%s\\0' \"{}\""]],
])("any bytes reach the job unchanged, and are never run: %j", (args) => {
  const input = Buffer.concat(fc.sample(items).flatMap((item) => [item, Buffer.of(0)]));
  const { run, shell } = scratch();
  const { bytes, err } = run("worker-pool", ["-0", "-k", ...args], { input });
  expect([bytes.toString("latin1"), err, shell("ls").out]).toEqual([
    input.toString("latin1"),
    "",
    "",
  ]);
});

test("bytes survive as text and as JSON", () => {
  fc.assert(
    fc.property(items, (bytes) => {
      expect(
        textToBytes(JSON.parse(Buffer.from(JSON.stringify(bytesToText(bytes))).toString())),
      ).toEqual(bytes);
    }),
  );
  expect(pool('{"path":"caf\\udce9"}\n', "--json", "printf", "%s", "{path}").bytes).toEqual(
    Buffer.from("caf\xe9", "latin1"),
  );
});

const text = fc.string({ unit: fc.constantFrom("a", "b", "\n"), maxLength: 60, size: "max" });
const sizes = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1 });

function* chunked(whole, lengths) {
  for (let start = 0, index = 0; start < whole.length; index++) {
    const end = start + lengths[index % lengths.length];
    yield Buffer.from(whole.slice(start, end));
    start = end;
  }
}

test("the splitter cuts alike wherever the chunks end", () => {
  fc.assert(
    fc.property(
      text,
      sizes,
      fc.constantFrom("\n", "ab", "aa", "a\na"),
      (whole, lengths, delimiter) => {
        const splitter = new Splitter(Buffer.from(delimiter), 5);
        const pieces = [
          ...[...chunked(whole, lengths)].flatMap((chunk) => [...splitter.push(chunk)]),
          splitter.end(),
        ];
        expect(pieces.map((piece) => piece?.toString())).toEqual(
          whole.split(delimiter).map((piece) => (piece.length > 5 ? undefined : piece)),
        );
      },
    ),
  );
});

test("blocks hold whole lines, lose nothing, and depend on the bytes alone", async () => {
  await fc.assert(
    fc.asyncProperty(text, sizes, fc.integer({ min: 1, max: 12 }), async (whole, lengths, size) => {
      const [blocks, atOnce] = [[], []];
      for await (const block of cutBlocks(chunked(whole, lengths), size, () => true))
        blocks.push(String(block));
      for await (const block of cutBlocks(chunked(whole, [99]), size, () => true))
        atOnce.push(String(block));
      expect([blocks.join(""), blocks]).toEqual([whole, atOnce]);
      for (const block of blocks.slice(0, -1))
        expect(block).toMatch(block.length > size ? /^.*\n$/ : /\n$/);
    }),
  );
});

test.each([
  ["\ufeffa b\r\n\r\n \t\n c\r\nd", [], "<a b>< c><d>"],
  ["\ufeffa\r\n\ufeffb\r\n\ufeff\r\n", [], "<a><b>"],
  [Buffer.from("\ufeffé\r\nb\r\n", "utf16le"), [], "<é><b>"],
  ["a, b,,c\n", ["-d", ","], "<a>< b><c>"],
  ["a\tb\nc", ["-d", "\\t"], "<a><b\nc>"],
  ["a\x01b", ["-d", "\\001"], "<a><b>"],
  ["", ["-r"], ""],
])("the items of %j", (input, args, expected) => {
  expect(pool(input, ...args, "printf", "<%s>")).toMatchObject({
    status: 0,
    out: expected,
    err: "",
  });
});

test.each([
  ["a\0b", [], "line 1 was skipped: it has a NUL"],
  ["x".repeat(200_000), [], "too long for an argument"],
  ["[1]", ["--json"], "not a JSON object"],
  ['{"b":1}', ["--json", "--key", "{a}"], 'no field "a"'],
  ['{"a":"\\u0000"}', ["--json", "--key", "{a}"], "has a NUL"],
])("an item that cannot be used is skipped, and the rest is run: %#", (item, args, message) => {
  expect(pool(lines(item, '{"a":1}'), ...args, "echo")).toMatchObject({
    status: 2,
    out: '{"a":1}\n',
    err: expect.stringContaining(message),
  });
});

test.each([
  [
    "a.b/c.tar.gz",
    ["{.}", "{/}", "{//}", "{/.}", "x{}y"],
    "<a.b/c.tar><c.tar.gz><a.b><c.tar><xa.b/c.tar.gzy>",
  ],
  ["a.b/c\n/d\ne", ["{.}:{//}"], "<a.b/c:a.b></d:/><e:.>"],
  ["{#}\n$&", ["{}-{#}"], "<{#}-1><$&-2>"],
  ["a", ["{x}", "-k"], "<{x}><-k><a>"],
])("%j fills %j", (input, words, expected) => {
  expect(pool(input, "printf", "<%s>", ...words).out).toBe(expected);
});

test("-I, -n and --json change what a placeholder is", () => {
  expect(pool("a\n", "-j1", "-I", "%", "echo", "%.x", "{}", "{%}").out).toBe("a.x {} 1\n");
  expect(pool("a\nb\nc\n", "-n2", "echo", "-{}", "to").out).toBe("-a -b to\n-c to\n");
  expect(
    pool('{"id":12345678901234567890,"a":{"b":"x y"}}', "--json", "echo", "{id}", "{a.b}", "{a}")
      .out,
  ).toBe('12345678901234567890 x y {"b":"x y"}\n');
});

test.each([
  ["printf '<%s>' x{}y \"a {} b\" 'c {} d'", "<x* $ay><a * $a b><c * $a d>"],
  ['printf \'<%s>\' "$(printf \'[%s]\' {} "{}")" "`printf %s {}`"', "<[* $a][* $a]><* $a>"],
  ['echo "$(case {} in *) printf "[%s]" {};; esac)" {}', "[* $a] * $a\n"],
  ["# it's\nf() { printf '<%s>' {}; }; shift; f other", "<* $a>"],
  ["cat <<E; cat <<'F'\nit's {}\nE\n\"\nF\nprintf %s {}", "it's * $a\n\"\n* $a"],
  ['printf \'<%s>\' "${#}" "${x:-{}}" \\{} $(({#} + 1)) $#', "<1><{}><{}><2><1>"],
])("in the script %j a placeholder is one word", (script, expected) => {
  expect(pool("* $a\n", "--shell", script)).toMatchObject({ out: expected, err: "" });
});

test("a script in the config keeps its variables for the shell", () => {
  const { run } = scratch({ "c.yaml": "worker-pool:\n  shell: x=$1; echo ${x}!\n" });
  expect(run("worker-pool", ["--config", "c.yaml"], { input: "a\n" }).out).toBe("a!\n");
});

test("a batch ends early where its script would grow too long", () => {
  const { out, status } = pool(
    lines(...Array(9000).keys()),
    "-n",
    "9000",
    "--shell",
    "printf '%s\\n' {}",
  );
  expect([status, out.split("\n").length - 1]).toEqual([0, 9000]);
});

test("only whole numbers reach arithmetic", () => {
  expect(pool(lines("a[$(id)]", "21"), "--shell", "echo $(({} * 2))")).toMatchObject({
    status: 2,
    out: "42\n",
  });
});

test("--dry-run prints lines that bash runs alike, and -t the same on stderr", () => {
  const input = Buffer.from("it's\0a\x1b\xe9\0", "latin1");
  const { out } = pool(input, "-0", "--dry-run", "printf", "%s|");
  expect(out).toBe(lines("printf '%s|' 'it'\\''s'", "printf '%s|' $'a\\033\\351'"));
  expect(scratch().run("bash", [], { input: out }).bytes.toString("latin1")).toBe(
    "it's|a\x1b\xe9|",
  );
  expect(pool(input, "-0t", "-P1", "printf", "%s|").err).toBe(out);
});

test("--pipe gives each job its block, again on a retry", () => {
  const script =
    "[ -e tried{#} ] || { touch tried{#}; head -c 1 >/dev/null; exit 1; }; echo {#}; cat /dev/stdin";
  expect(
    pool(
      "aa\nbb\ncccccccc\nd",
      "--pipe",
      "--block",
      "6",
      "--retries",
      "1",
      "--retry-delay",
      "0",
      "--shell",
      script,
    ).out,
  ).toBe("1\naa\nbb\n2\ncccccccc\n3\nd");
});
