import fc from "fast-check";
import { expect, test } from "vitest";
import { lines, ROOT, scratch } from "../../../test/support/tools.ts";
import { mergeAlerts, newAlert } from "../src/alert/alert.ts";
import { chatText, SLACK_MARKUP } from "../src/destinations/chat-text.ts";
import { Digest } from "../src/gathering/digest.ts";

const slackText = (alert) => chatText(alert, SLACK_MARKUP, 4000);

function preview(input, ...args) {
  const [heading, , ...body] = scratch()
    .run("send-alert", ["--dry-run", ...args], { input })
    .out.split("\n");
  return { heading, body: body.join("\n") };
}

function alertOf(texts, subject = null) {
  const digest = new Digest();
  for (const text of texts)
    digest.add(text, () => ({ text, key: text, time: undefined, traits: () => ({ kind: "" }) }));
  return newAlert(
    subject,
    digest.total,
    digest.entries.map(({ item }) => item),
  );
}

const letters = (number) => String(number).replace(/\d/g, (digit) => "ghijklmnop"[digit]);

test("repeats fold though their times differ, and with their stack traces", () => {
  const trace = (second, host) =>
    `2026-05-01T12:00:0${second}Z ERROR ${host} is down\n\tat a.b(C.java:1)`;
  expect(preview(lines(trace(1, "web-1"), trace(2, "web-2"), trace(3, "web-1")))).toEqual({
    heading: expect.stringMatching(/^3 records on \S+$/),
    body: lines(
      trace(1, "web-1").replace("down", "down (x2, last at 12:00:03)"),
      trace(2, "web-2"),
    ),
  });
});

test("JSON records are readable lines, and other JSON is not lost", () => {
  const pino = (time) =>
    JSON.stringify({ level: 50, time, msg: "smtp refused", order: 48212, code: null });
  expect(
    preview(
      lines(pino(1777626861377), pino(1777626862000), '{"id":12345678901234567890}', "{broken"),
    ).body,
  ).toBe(
    lines(
      "2026-05-01 09:14:21.377 ERROR smtp refused  order=48212 (x2, last at 09:14:22)",
      "id=12345678901234567890",
      "{broken",
    ),
  );
});

test("a report arrives as it was printed", () => {
  const { out } = scratch().run("log-stats", ["--by", "path", `${ROOT}examples/shop.log`]);
  expect(preview(out).body).toBe(out);
});

test("encodings, colours and controls", () => {
  const text = "\x1b[31mERROR\x1b[0m Zürich\x07\r\n";
  expect(preview(Buffer.from(`\ufeff${text}`, "utf16le")).body).toBe("ERROR Zürich\\x07\n");
  expect(preview(Buffer.from(text, "latin1"), "--encoding", "latin1").body).toBe(
    "ERROR Zürich\\x07\n",
  );
  expect(preview("\n  \r\n").heading).toBe("");
});

test("a flood of one kind hides no other, wherever that comes", () => {
  const flood = Array.from({ length: 50_000 }, (_, n) => `ERROR order ${n} failed`);
  const text = slackText(
    alertOf([...flood.slice(0, 30_000), "FATAL disk full", ...flood.slice(30_000)]),
  );
  const shown = text.match(/order/g).length;
  expect(text).toMatch(/^\*50,001 records on .*\n```\nERROR order 0 failed\n/);
  expect(text).toContain(
    `... and ${(50_000 - shown).toLocaleString("en")} more like this\nFATAL disk full\n`,
  );
  expect(text).toContain(
    `Left out: ${(50_000 - shown).toLocaleString("en")} of the 50,001 records.`,
  );
});

test("a long text keeps its start and its end", () => {
  const many = Array.from({ length: 1000 }, (_, n) => `step ${letters(n)}`);
  for (const texts of [many, [many.join("\n")], [many.join(" ").repeat(100)]])
    expect(slackText(alertOf(texts))).toMatch(/```\nstep g\s.*step ppp\n```/s);
  const text = slackText(alertOf(["x".repeat(200_000)]));
  expect(
    text.match(/x/g).length -
      (text.split("\n")[0].match(/x/g)?.length ?? 0) +
      Number(/([\d,]+) characters left/.exec(text)[1].replaceAll(",", "")),
  ).toBe(200_000);
});

test("whatever the records, Slack's text fits, is only text, and accounts for all of them", () => {
  const piece = fc.constantFrom(
    "<!channel>",
    "@here",
    "&",
    "```",
    "`",
    "\n",
    "😀",
    "7",
    "word ",
    "x".repeat(300),
  );
  const record = fc
    .tuple(fc.array(piece, { minLength: 1 }), fc.constantFrom(1, 1, 30))
    .map(([pieces, times]) => `R${pieces.join("").repeat(times)}`);
  const records = fc.array(record, { minLength: 1, maxLength: 40, size: "max" });
  fc.assert(
    fc.property(records, records, fc.option(record), (some, more, subject) => {
      const text = slackText(mergeAlerts(alertOf(some, subject), alertOf(more, subject)));
      expect(text.length).toBeLessThanOrEqual(4000);
      expect(text).not.toMatch(/[<>]|&(?!amp;|lt;|gt;)|@here\b|\p{Cs}/u);
      const [, body, footer, ...rest] = text.split("```");
      const shown = [...body.matchAll(/^R.*$/gm)].reduce(
        (sum, [line]) => sum + Number(/\(x(\d+)\)$/.exec(line)?.[1] ?? 1),
        0,
      );
      expect(shown).toBeGreaterThan(0);
      expect([rest, shown + Number(/Left out: (\d+)/.exec(footer)?.[1] ?? 0)]).toEqual([
        [],
        some.length + more.length,
      ]);
    }),
    { numRuns: 100 },
  );
});

test("a JSON record with only empty fields is shown as it is, and colours in a field are dropped", () => {
  const empty = ['{"error":null}', '{"msg":""}'];
  expect(preview(lines(...empty, '{"msg":"\\u001b[31mdown\\u001b[0m"}')).body).toBe(
    lines(...empty, "down"),
  );
});

test("a line over --max-line is named, and the rest is sent", () => {
  const input = `${"x".repeat(2000)}\nERROR short\n`;
  expect(scratch().run("send-alert", ["--dry-run", "--max-line", "1k"], { input })).toMatchObject({
    status: 2,
    out: expect.stringContaining("ERROR short"),
    err: expect.stringContaining("line 1 is over 1k"),
  });
});

test("entries of the journal lose their bookkeeping, and fold", () => {
  const entry = (n) =>
    JSON.stringify({
      MESSAGE: "no database",
      PRIORITY: "3",
      SYSLOG_IDENTIFIER: "shop",
      _PID: `4${n}`,
      __REALTIME_TIMESTAMP: `177763680${n}000000`,
      __CURSOR: `i=${n}`,
      _BOOT_ID: "ab",
      ORDER: "7",
    });
  const input = lines(entry(1), entry(2));
  const printed = (format) => scratch().run("filter-logs", ["-o", format], { input }).out;
  for (const text of [input, printed("json"), printed("logfmt")])
    expect(preview(text).body).toBe(
      "2026-05-01 12:00:01.000 ERROR no database  ORDER=7 app=shop pid=41 (x2, last at 12:00:02)\n",
    );
});

test("in a storm, an identical line still folds exactly", () => {
  expect(preview(`${"ERROR disk full\n".repeat(30_000)}ERROR fan\n`).body).toBe(
    lines("ERROR disk full (x30,000)", "ERROR fan"),
  );
});
