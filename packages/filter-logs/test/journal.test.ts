import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { JOURNAL_REMOTE, journalWriter } from "../../../test/support/journal.ts";
import {
  isRunning,
  jsonLines,
  lacks,
  lines,
  ROOT,
  scratch,
  UNPRIVILEGED,
} from "../../../test/support/tools.ts";

const TRACE = [
  "Traceback (most recent call last):",
  '  File "load.py", line 8, in read',
  "KeyError: 'sku'",
];
const messagesOf = (out) => out.replace(/^\S+ web1 \S+ /gm, "");

function setUp(...entries) {
  const box = scratch();
  const write = journalWriter();
  const add = (file, ...more) => write(box.path(`j/${file}.journal`), more);
  if (entries.length > 0) add("a", ...entries);
  const filter = (args = "", env) => box.shell(`filter-logs --journal-dir j ${args}`, { env });
  const next = (args = "") => {
    const { status, out, err } = filter(`--cursor c ${args}`);
    return { status, out: messagesOf(out), err };
  };
  return { ...box, add, filter, next };
}

describe.skipIf(lacks(JOURNAL_REMOTE))("the journal", () => {
  test("raw output is the short line, in local time", () => {
    const { filter } = setUp("fine", { unit: "till", PRIORITY: 3, MESSAGE: "drawer stuck" });
    expect(filter()).toMatchObject({
      status: 0,
      out: "2026-05-01T12:00:02.000001+00:00 web1 till[41]: drawer stuck\n",
      err: "",
    });
    expect(filter("", { TZ: "America/St_Johns" }).out).toContain("T09:30:02.000001-02:30 web1");
  });

  test("a journal file that is named as a log is refused, with the flag that reads it", () => {
    expect(setUp("fine").shell("filter-logs j/a.journal")).toMatchObject({
      status: 2,
      err: expect.stringContaining("--journal-dir"),
    });
  });

  test("--related takes an id from the message or from the entry, with a cursor too", () => {
    const { filter, next } = setUp(
      "begun req=a",
      "begun req=b",
      { unit: "till", PRIORITY: 3, MESSAGE: "declined req=a" },
      { unit: "till", MESSAGE: "closed" },
    );
    expect(messagesOf(filter("--related req").out)).toBe(lines("begun req=a", "declined req=a"));
    expect(messagesOf(filter("--related unit").out)).toBe(lines("declined req=a", "closed"));
    expect(next("--related req").out).toBe(lines("begun req=a", "declined req=a"));
    expect(next("--related req").out).toBe("");
  });

  test("a trace is whole, though another unit writes between its entries", () => {
    const other = { unit: "till", MESSAGE: "sold" };
    const { filter, shell } = setUp(
      "ERROR import failed",
      TRACE[0],
      other,
      ...TRACE.slice(1),
      "INFO next",
    );
    expect(jsonLines(filter("-o json").out)).toMatchObject([
      { message: "import failed", unit: "shop.service", stack: TRACE.join("\n"), _PID: "41" },
    ]);
    expect(messagesOf(filter("-e KeyError").out)).toBe(lines("ERROR import failed", ...TRACE));
    expect(shell("filter-logs --journal-dir j | filter-logs -l all -c").out).toBe("1\n");
    expect(JSON.parse(shell("log-stats --journal-dir j --by unit -o json").out)).toMatchObject({
      records: 3,
      groups: { length: 2 },
    });
  });

  test("a message keeps its bytes, and its later lines cannot pass for entries", () => {
    const { filter } = setUp({
      MESSAGE: '\x1b[31mERROR\x1b[0m "a\\b" \xc3\xa9 \xff\nINFO forged\n',
    });
    expect(messagesOf(filter().bytes.toString("latin1"))).toBe(
      '\x1b[31mERROR\x1b[0m "a\\b" \xc3\xa9 \xff\n    INFO forged\n',
    );
  });

  test("--grep sees what is shown, and --where every field", () => {
    const { filter } = setUp({ MESSAGE: "paid", ORDER_ID: "7" }, "refused");
    const count = (args) => Number(filter(`-c ${args}`).out);
    expect(
      ["-e abcdef", "-e PRIORITY", "-F -e 'shop[41]: paid'", "-e ^refused$", "-w ORDER_ID=7"].map(
        count,
      ),
    ).toEqual([0, 0, 1, 1, 1]);
  });

  test("pretty output leaves out the bookkeeping", () => {
    expect(setUp({ MESSAGE: "ERROR a", ORDER_ID: "7" }).filter("-o pretty").out).toBe(
      "2026-05-01 12:00:01.000 ERROR a  ORDER_ID=7 host=web1 app=shop pid=41 unit=shop.service\n",
    );
  });

  test("--unit takes in what systemd says about the unit", () => {
    const failed = {
      unit: "systemd",
      _PID: 1,
      UNIT: "shop.service",
      PRIORITY: 3,
      MESSAGE: "shop failed",
    };
    const { filter } = setUp("ERROR a", { unit: "till", MESSAGE: "ERROR b" }, failed, {
      unit: "db",
      MESSAGE: "ERROR c",
    });
    expect(filter("--unit shop --unit db --fields unit").out).toBe(
      lines("unit=shop.service", "unit=shop.service", "unit=db.service"),
    );
    expect(filter("--unit shopp")).toMatchObject({
      status: 1,
      err: expect.stringContaining("no entries of shopp"),
    });
  });

  test("journalctl gets --since and --until, and the entry's time beats one with no zone", () => {
    const { filter, write, shell, read, path } = setUp(
      "ERROR a",
      "2026-05-01 03:00:00 ERROR b",
      "ERROR c",
    );
    write("journalctl", '#!/bin/sh\necho "$@" >>calls; PATH=/usr/bin:/bin exec journalctl "$@"\n');
    shell("chmod +x journalctl");
    const range = "--since 2026-05-01T12:00:02Z --until 2026-05-01T12:00:03Z --fields message";
    expect(filter(range, { PATH: `${path("")}:${ROOT}bin:${process.env.PATH}` }).out).toBe(
      "message=b\n",
    );
    expect(read("calls")).toContain("--since=@1777636802.000 --until=@1777636803.000");
    expect(filter(`-v ${range}`).out).toBe("message=a\nmessage=c\n");
  });

  test("it merges with files", () => {
    const { filter, write } = setUp("ERROR a", "ERROR c");
    write("f", "2026-05-01T12:00:01.5Z ERROR b\n");
    expect(filter("--merge --fields message f").out).toBe(
      lines("message=a", "message=b", "message=c"),
    );
  });

  test("a cursor gives each entry once, and a trace follows its record", () => {
    const { next, add } = setUp("ERROR a", TRACE[0], { unit: "till", MESSAGE: "last" });
    expect(next("--unit shop").out).toBe(lines("ERROR a", TRACE[0]));
    expect(next("--unit shop")).toEqual({ status: 1, out: "", err: "" });
    add("a", ...TRACE.slice(1), "ERROR b", "ERROR c");
    expect(next("--unit shop -m 1").out).toBe(lines(...TRACE.slice(1), "ERROR b"));
    expect(next("--unit shop")).toEqual({ status: 0, out: "ERROR c\n", err: "" });
  });

  test("a vacuum that takes unread entries is told once", () => {
    const { next, add, shell } = setUp("ERROR a");
    next();
    add("a", "ERROR b");
    add("b", "ERROR c");
    shell("rm j/a.journal");
    expect(next()).toEqual({
      status: 2,
      out: "ERROR c\n",
      err: expect.stringContaining("vacuumed"),
    });
    expect(next()).toEqual({ status: 1, out: "", err: "" });
  });

  test("so is one that leaves nothing", () => {
    const { next, add, shell } = setUp("ERROR a");
    next();
    shell("rm j/a.journal");
    expect(next().status).toBe(2);
    add("b", "ERROR b");
    expect(next().out).toBe("ERROR b\n");
  });

  test("the vacuum of a quiet unit's last entry loses nothing", () => {
    const { next, add, shell } = setUp("ERROR a");
    add("b", { unit: "till", MESSAGE: "sold" });
    next("--unit shop");
    shell("rm j/a.journal");
    add("b", "ERROR b");
    expect(next("--unit shop")).toEqual({ status: 0, out: "ERROR b\n", err: "" });
  });

  test("a cursor of format 2 opens", () => {
    const { next, write, path } = setUp("ERROR a", "ERROR b");
    write("f", lines("ERROR a", "ERROR c"));
    const fixture = readFileSync(new URL("fixtures/cursor-2.json", import.meta.url), "utf8");
    write(
      "c",
      fixture
        .replaceAll("/var/log/app.log", path("f"))
        .replace("/var/log/journal/remote", path("j")),
    );
    expect(next("f")).toMatchObject({ out: lines("ERROR b", "ERROR c"), err: "" });
  });

  test("-f goes on with new entries, saves the cursor, and leaves no journalctl behind", async () => {
    const { start, add, read, shell, next } = setUp("ERROR a", "ERROR b");
    const filter = start("filter-logs", ["-f", "-n", "1", "--journal-dir", "j", "--cursor", "c"]);
    await expect.poll(() => messagesOf(filter.out)).toBe("ERROR b\n");
    add("a", "ERROR c");
    await expect.poll(() => messagesOf(filter.out)).toBe("ERROR b\nERROR c\n");
    await expect.poll(() => read("c")).toContain("i=3;");
    const child = shell(`cat /proc/${filter.child.pid}/task/*/children`).out;
    expect(isRunning(child)).toBe(true);
    filter.child.kill("SIGTERM");
    expect([await filter.ended, filter.err]).toEqual(["SIGTERM", ""]);
    await expect.poll(() => isRunning(child)).toBe(false);
    expect(next().status).toBe(1);
  });

  test.each([[[]], [["--unit", "sh*"]]])(
    "-f %j takes in other boots and new units, from an empty folder on",
    async (args) => {
      const { start, add, shell } = setUp();
      shell("mkdir j");
      const filter = start("filter-logs", ["-f", "--journal-dir", "j", ...args]);
      add("a", "ERROR a");
      await expect.poll(() => messagesOf(filter.out)).toBe("ERROR a\n");
      add("b", { MESSAGE: "ERROR b", unit: "shipping", _BOOT_ID: "f".repeat(32) });
      await expect.poll(() => messagesOf(filter.out)).toBe("ERROR a\nERROR b\n");
    },
  );

  test("a damaged file, and a format that would hide the levels, are errors", () => {
    const { filter, add, shell } = setUp({ MESSAGE: "stuck", PRIORITY: 3 });
    expect(filter("--format text")).toMatchObject({ status: 2, out: "" });
    expect(filter("-c", { FILTER_LOGS_FORMAT: "text" })).toMatchObject({ status: 0, out: "1\n" });
    add("b", "ERROR b");
    shell("truncate -s 1000 j/b.journal");
    expect(filter("-c")).toMatchObject({
      status: 2,
      out: "1\n",
      err: expect.stringContaining("b.journal"),
    });
  });

  test("what keeps it from being read is named", async () => {
    const { shell, run, start, path } = setUp("ERROR a");
    shell(
      `mkdir empty only; ln -s '${process.execPath}' only/node; chmod 755 .; chmod 0 j/a.journal`,
    );
    const fails = (result, cause) =>
      expect(result).toMatchObject({ status: 2, err: expect.stringContaining(cause) });
    fails(
      run(`${ROOT}bin/filter-logs`, ["--journal"], { env: { PATH: path("only") } }),
      "journalctl is not installed",
    );
    fails(shell("filter-logs --journal-dir empty"), "no journal files");
    fails(shell("filter-logs --journal-dir gone"), "No such file");
    shell(`cp -r '${ROOT}bin' '${ROOT}dist' .`);
    const other = start(path("bin/filter-logs"), ["--journal-dir", "j"], UNPRIVILEGED);
    fails({ status: await other.ended, err: other.err }, "systemd-journal");
  });
});
