import { expect, test } from "vitest";
import { jsonLines, lines, scratch } from "../../../test/support/tools.ts";

function print(input, args, env) {
  return scratch().run("filter-logs", ["-l", "all", ...args.split(" ").filter(Boolean)], {
    input,
    env,
  });
}

test.each(["", "-e .", "-n 9"])("raw output is the same bytes, with %j", (args) => {
  const bytes = Buffer.from('{"level":"error"}\r\nERROR caf\xe9 \0 \x1b[2J\n\nINFO a\n', "latin1");
  expect(print(bytes, args).bytes).toEqual(bytes);
});

test("JSON keeps every digit and every field", () => {
  const line =
    '{"id":9007199254740993,"msg":"a","n":1.10,"o":{"p":[1e400]},"level":50,"time":1777636800250,"message":"b","x":NaN}';
  expect(print(line, "-o json").out).toBe(
    '{"time":"2026-05-01T12:00:00.250Z","level":"error","message":"a","id":9007199254740993,"n":1.10,"o":{"p":[1e400]},"message_2":"b","x":"NaN"}\n',
  );
});

test("JSON is valid whatever came in", () => {
  const input = lines(
    '{"level":"audit","o":{"a":',
    "INFO a n=5 id=007 hex=12e45 __proto__=x",
    "  at b \x1b\x9b",
  );
  const { out } = print(input, "-o json");
  expect(out).not.toMatch(/(?!\n)\p{Cc}/u);
  expect(jsonLines(out)).toMatchObject([
    { time: null, level: "unknown", message: null, level_2: "audit", o: '{"a":' },
    { level: "info", n: 5, id: "007", hex: "12e45", stack: "  at b \x1b\x9b" },
  ]);
});

test("bytes that are not UTF-8 get a message, and a flag that reads them", () => {
  const input = Buffer.from("ERROR caf\xe9\n", "latin1");
  expect(print(input, "-o json").err).toContain("--encoding");
  expect(print(input, "--fields message --encoding latin1")).toMatchObject({
    out: "message=café\n",
    err: "",
  });
});

test("--fields picks columns, and -H adds the file", () => {
  const line = '{"level":30,"user":{"name":"a b"},"took":"2s"}';
  expect(print(line, "-o json -H --fields user.name,duration,gone").out).toBe(
    '{"file":"standard input","user.name":"a b","duration":2000,"gone":null}\n',
  );
  expect(print(line, "-o logfmt --fields level,user,gone").out).toBe(
    'level=info user.name="a b"\n',
  );
});

test("logfmt reads back as the same record", () => {
  const line = JSON.stringify({
    time: "2026-05-01T12:00:00Z",
    level: "warn",
    msg: 'a "b"\n\\ \x1b\x9b=',
    n: 5,
    empty: "",
  });
  expect(print(print(line, "-o logfmt").out, "-o json").out).toBe(print(line, "-o json").out);
});

test("CSV keeps text from running as a formula", () => {
  const input = ["=1+1", "+a", "-a", "@a", " =a", "\ta", 'a,"b"\nc', "a;=b", -5].map(
    (v) => `${JSON.stringify({ v })}\n`,
  );
  expect(print(input.join(""), "-o csv --fields v").out).toBe(
    lines("v", "'=1+1", "'+a", "'-a", "'@a", "' =a", '"\'\ta"', '"a,""b""\nc"', '"a;=b"', "-5"),
  );
});

test("CSV takes its columns from the first record, and keeps later fields too", () => {
  expect(print(lines('{"a":1,"=b":{"c":2}}', '{"a":3,"d":"e f"}'), "-o csv").out).toBe(
    lines("time,level,message,a,'=b.c,other_fields", ",unknown,,1,2,", ',unknown,,3,,"d=""e f"""'),
  );
});

test("pretty is aligned, in local time, and safe for a terminal", () => {
  const input = lines(
    '{"time":"2026-05-01T12:00:00Z","level":30,"msg":"a\\u001b[2J","err":{"stack":"E\\n at b"},"n":1}',
    "ERROR c n=2",
    "  at d\x07",
  );
  expect(print(input, "-o pretty", { TZ: "Europe/Berlin" }).out).toBe(
    lines(
      "2026-05-01 14:00:00.000 INFO  a\\x1b[2J  n=1",
      "    err.stack: E",
      "     at b",
      `${" ".repeat(24)}ERROR c n=2`,
      "      at d\\x07",
    ),
  );
});

test("--redact masks secrets in every output of both tools", () => {
  const f = `ERROR no db password=plum\n  at postgres://a:plum@db/\n{"level":50,"msg":"${"x".repeat(200_000)}","a":{"token":"plum"}}`;
  const { shell } = scratch({ f });
  for (const command of [
    "filter-logs",
    "filter-logs -o json",
    "filter-logs -o csv --cursor c",
    "log-stats --by password",
  ]) {
    const { out } = shell(`${command} --redact f`);
    expect([out.includes("plum"), out.includes("********")]).toEqual([false, true]);
  }
  expect(shell("filter-logs --redact f").out).toBe(`${f.replaceAll("plum", "********")}\n`);
});
