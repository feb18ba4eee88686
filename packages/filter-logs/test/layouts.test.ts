import { mkdirSync } from "node:fs";
import { expect, test } from "vitest";
import { jsonLines, lines, scratch } from "../../../test/support/tools.ts";

const TILL = lines(
  "layouts:",
  "  till:",
  "    line: '<{level}> {till} {time} took {duration} :: {message}'",
  "    levels: { '!': error, '.': info }",
  "    duration_unit: s",
);
const LOG = lines(
  "<.> t1 2026-05-01 12:00:00 took 0.5 :: sold",
  "<!> t2 2026-05-01 12:00:01 took 2 :: drawer stuck",
);
const FOLDER = ".config/pipewright/layouts";

function withLayout(text, name = "till.yaml") {
  const box = scratch({ "a.log": LOG.repeat(50) });
  mkdirSync(box.path(FOLDER), { recursive: true });
  box.write(`${FOLDER}/${name}`, text);
  return box;
}

test("a layout in the user's folder needs no flag, in either tool", () => {
  const { run } = withLayout(TILL);
  const record = {
    time: "2026-05-01T12:00:01.000Z",
    level: "error",
    message: "drawer stuck",
    till: "t2",
    duration_s: 2,
  };
  expect(jsonLines(run("filter-logs", ["-o", "json", "a.log"]).out)).toEqual(
    Array(50).fill(record),
  );
  expect(JSON.parse(run("log-stats", ["-o", "json", "a.log"]).out)).toMatchObject({
    levels: { error: 50, info: 50 },
    slow: { count: 50 },
  });
});

test("a layout in the config comes before one in a folder", () => {
  const { run, write } = withLayout(TILL);
  write("c.yaml", TILL.replace("till:", "mine:").replace("'!': error", "'!': warn"));
  expect(run("filter-logs", ["--config", "c.yaml", "-c", "--only", "warn", "a.log"]).out).toBe(
    "50\n",
  );
});

test("a layout for JSON names its keys", () => {
  const { run } = withLayout(
    lines(
      "layouts:",
      "  door:",
      "    marks: [door]",
      "    keys: { level: sev, message: what.text, time: at }",
      "    levels: { bad: error }",
    ),
  );
  const input = lines('{"door":1,"sev":"BAD","what":{"text":"stuck"},"at":1777636800}').repeat(20);
  expect(run("filter-logs", ["--fields", "time,message"], { input }).out).toBe(
    "time=2026-05-01T12:00:00.000Z message=stuck\n".repeat(20),
  );
});

test("a layout's date and time may stand apart", () => {
  const { run } = withLayout(
    lines("layouts:", "  door:", "    line: '{date} {user} {time} {message}'"),
  );
  const input = lines("2026-05-01 ana 12:00:00 in").repeat(20);
  expect(
    run("filter-logs", ["--since", "2026-05-01T12:00Z", "--until", "2026-05-02", "-c"], { input })
      .out,
  ).toBe("20\n");
});

test.each([
  [`${TILL}    stream: [tlil]\n`, 2, 'no field "tlil"'],
  [TILL.replace("{till}", "{till"), 3, "expected a field"],
  [TILL.replace("{till}", "{till:nunber}"), 3, 'unknown type "nunber"'],
  [TILL.replace("error", "loud"), 4, 'unknown level "loud"'],
  [TILL.replace("duration_unit", "duration_unti"), 5, "duration_unit"],
  [`${TILL}    samples:\n      - line: 'a b'\n`, 7, "does not fit"],
  [
    `${TILL}    samples:\n      - line: '${LOG.split("\n")[0]}'\n        level: warn\n`,
    7,
    'its level is "info", not "warn"',
  ],
  [TILL.replace("layouts:", "formats:"), 1, 'expected "layouts:"'],
])("a mistake is named by file and line: %#", (text, line, problem) => {
  const { status, err, out } = withLayout(text).run("filter-logs", ["a.log"]);
  expect([status, out]).toEqual([2, ""]);
  expect(err).toMatch(new RegExp(`till\\.yaml\\D{1,8}${line}\\b`));
  expect(err).toContain(problem);
});

test("--explain shows the first line of each kind", () => {
  const { run, append } = withLayout(TILL);
  append("a.log", lines("May  1 12:00:00 web1 kernel: Out of memory: Killed process 41 (shop)"));
  const { out, status } = run("filter-logs", ["--explain", "a.log"]);
  expect(status).toBe(0);
  expect(out.split("\n\n")).toEqual([
    expect.stringMatching(
      /^a.log:1: <\.> t1.*layout +till\n.*from "2026-05-01 12:00:00".*level +info.*message +sold/s,
    ),
    expect.stringMatching(/^a.log:101: .*layout +syslog > out-of-memory\n.*level +error/s),
  ]);
});

test("known trouble is an error unless that is turned off, and a failed login is none", () => {
  const trouble = "May  1 12:00:00 web1 systemd[1]: shop.service: Failed with result 'exit-code'.";
  const input = lines(
    trouble,
    "May  1 12:00:01 web1 sshd[9]: Failed password for root from 192.0.2.7",
  );
  const { run } = scratch();
  expect(run("filter-logs", [], { input }).out).toBe(lines(trouble));
  expect(run("filter-logs", ["--no-infer-levels"], { input })).toMatchObject({
    status: 1,
    out: "",
  });
});

test.each([
  ["json", '{"time":null,"level":"error","message":"a","req":{"id":1}}\n'],
  ["raw", "level=error message=a req.id=1\n"],
])("--hide leaves fields out of %s, at any depth", (output, expected) => {
  const input = lines(
    '{"level":"error","msg":"a","pid":7,"req":{"id":1,"headers":{"b":2}}}',
  ).repeat(20);
  const { out } = scratch().run("filter-logs", ["-o", output, "--hide", "pid,req.headers"], {
    input,
  });
  expect(out).toBe(expected.repeat(20));
});
