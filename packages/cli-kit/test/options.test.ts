// What every command does alike with flags and config, seen through filter-logs.

import { expect, test } from "vitest";
import { jsonLines, lines, scratch } from "../../../test/support/tools.ts";

const LOG = lines("DEBUG a", "INFO b -x", "WARN c", "ERROR d", "FATAL e");

function setUp(files = {}) {
  const { run, ...folder } = scratch({ true: LOG, ...files });
  return {
    ...folder,
    filter: (args, env) => run("filter-logs", args.split(" "), { input: LOG, env }),
  };
}

test.each([
  ["-clwarn", 3],
  ["-c --level=debug --level warn", 3],
  ["-c true", 2],
  ["-ce -x", 1],
  ["-c -e a -e c true -- true", 4],
  ["-c -v --no-invert-match", 2],
])("flags follow getopt: %s", (args, count) => {
  expect(setUp().filter(args).out).toBe(`${count}\n`);
});

test("a long flag with one dash gets a warning", () => {
  expect(setUp().filter("-explain")).toMatchObject({
    status: 1,
    err: lines("filter-logs: -explain is read as one-letter flags; write --explain"),
  });
});

test("all mistakes in flags are listed, each with the way out", () => {
  expect(setUp().filter("--levle -l loud -m many -Z --max-line")).toMatchObject({
    status: 2,
    out: "",
    err: lines(
      "filter-logs: unknown flag --levle; did you mean --level?",
      "filter-logs: unknown flag -Z; see filter-logs --help",
      "filter-logs: --max-line needs a value: --max-line SIZE",
      'filter-logs: -l: unknown level "loud"; use trace, debug, info, warn, error, fatal or all',
      'filter-logs: -m: "many" is not a count; use a whole number, 0 or more',
    ),
  });
});

test("each layer beats the one below", () => {
  const { filter } = setUp({
    "c.yaml": lines("filter-logs:", "  count: yes", "  level: debug", "log-stats:", "  top: 3"),
    "c.prod.yaml": lines("filter_logs:", "  Level: info"),
    ".env": "FILTER_LOGS_LEVEL=warn\n",
  });
  const config = { PIPEWRIGHT_CONFIG: "c.yaml" };
  const above = { ...config, PIPEWRIGHT_ENV: "prod", FILTER_LOGS_LEVEL: "error" };
  expect(filter("-").out).toBe(lines("ERROR d", "FATAL e"));
  expect(filter("-", config).out).toBe("5\n");
  expect(filter("--env prod", config).out).toBe("4\n");
  expect(filter("--env prod --dotenv .env", config).out).toBe("3\n");
  expect(filter("--dotenv .env", above).out).toBe("2\n");
  expect(filter("--dotenv .env -l fatal", above).out).toBe("1\n");
  expect(filter("--only debug", above).out).toBe("1\n");
});

test("variables are expanded after parsing, so that they stay values", () => {
  const config = lines(
    "base: &base {fixed_strings: true}",
    "filter-logs:",
    "  <<: *base",
    "  grep:",
    "    - ${A}",
    "    - ${B:-WARN}",
    "    - $${C}",
  );
  const wanted = lines("count: [1", "WARN y", `\${C}`);
  const { filter } = setUp({ "c.yaml": config, log: `other\n${wanted}` });
  expect(filter("--config c.yaml --format plain log", { A: "count: [1" }).out).toBe(wanted);
});

test("all problems of a config are listed with file and line", () => {
  const config = lines(
    "filter-logs:",
    "  levle: x",
    "  level: ${UNSET}",
    "  grace: 5",
    "  help: true",
    "filter-log: {}",
    "level: warn",
  );
  const { status, err } = setUp({ "c.yaml": config }).filter("--config c.yaml --env prod");
  expect(status).toBe(2);
  expect(err.trim().split("\n").sort()).toEqual(
    [
      /c.yaml:2: unknown option "levle"; did you mean level/,
      /c.yaml:3: UNSET is not set/,
      /c.yaml:4: "5" is not a duration/,
      /c.yaml:5: "help" cannot be set/,
      /c.yaml:6: unknown section "filter-log"/,
      /c.yaml:7: "level" is outside any section/,
      /cannot read c.prod.yaml: no such file/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
});

test("a config saved on Windows reads the same, and one in a code page is refused", () => {
  const text = "filter-logs:\r\n  level: fatal # é\r\n";
  const { filter } = setUp({
    a: Buffer.from(`\ufeff${text}`, "utf16le"),
    b: `\ufeff${text}`,
    c: Buffer.from(text, "latin1"),
  });
  expect(["a", "b"].map((name) => filter(`--config ${name}`).out)).toEqual([
    "FATAL e\n",
    "FATAL e\n",
  ]);
  expect(filter("--config c")).toMatchObject({
    status: 2,
    err: expect.stringContaining("save it as UTF-8"),
  });
});

test("a tab or a no-break space that breaks a config is named", () => {
  const { filter } = setUp({
    a: "filter-logs:\n  count: 1\n\tlevel: warn\n",
    b: "filter-logs:\n  level:\u00a0warn\n  count: 1\n",
  });
  expect(filter("--config a").err).toContain("a:3: this line has a tab");
  expect(filter("--config b").err).toContain("b:2: this line has a no-break space");
});

test("--print-config names each source, and is itself a config", () => {
  const { filter, write } = setUp({ "c.yaml": lines("filter-logs:", "  level: warn") });
  const { out } = filter("--config c.yaml --print-config -e c|d", { FILTER_LOGS_COUNT: "1" });
  expect(out).toMatch(/level: warn +# config file, c.yaml:2\n/);
  expect(out).toMatch(/count: 1 +# environment, FILTER_LOGS_COUNT\n/);
  expect(out).toMatch(/max-line: 64M +# default\n/);
  write("printed.yaml", out);
  expect(filter("--config printed.yaml").out).toBe("2\n");
});

test("messages can be JSON, and never carry control characters", () => {
  const { filter } = setUp();
  expect(jsonLines(filter("--log-format json gone").err)).toMatchObject([
    { level: "error", tool: "filter-logs", message: "gone: no such file or directory" },
  ]);
  expect(filter("a\x1b[2J").err).toBe("filter-logs: a\\x1b[2J: no such file or directory\n");
});

test("under the journal, and only there, messages carry a priority", () => {
  const { shell, read } = setUp({ journal: "" });
  const stream = `JOURNAL_STREAM=$(node -p 's = fs.statSync("journal", { bigint: true }); s.dev + ":" + s.ino')`;
  shell(`export ${stream}; filter-logs gone 2>journal; filter-logs gone 2>other`);
  expect(read("journal")).toMatch(/^<3>filter-logs: gone/);
  expect(read("other")).toMatch(/^filter-logs: gone/);
});
