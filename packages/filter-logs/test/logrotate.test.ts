import { describe, expect, test } from "vitest";
import { lacks, lines, ROOT, scratch } from "../../../test/support/tools.ts";

const LOGROTATE = "/usr/sbin/logrotate";
const compressBy = (program) => ["compress", `compresscmd /usr/bin/${program}`];

function setUp(directives) {
  const box = scratch();
  box.shell("mkdir logs");
  const log = (...texts) =>
    box.append("logs/app.log", lines(...texts.map((text) => `ERROR ${text}`)));
  let day = 0;
  const rotate = () => {
    const own = directives.map((line) =>
      line.replace("DAY", `2026050${++day}`).replace("HERE", box.path("")),
    );
    box.write("conf", lines(`${box.path("logs/app.log")} {`, "rotate 5", ...own, "}"));
    const { status, err } = box.shell(`chmod 644 conf; ${LOGROTATE} --force --state state conf`);
    expect([status, err]).toEqual([0, ""]);
  };
  const next = (operand = "logs/app.log") => {
    const { status, out, err } = box.run("filter-logs", ["--cursor", "c", operand]);
    return { status, out: out.replace(/ERROR |\n/g, ""), err };
  };
  return { ...box, log, rotate, next };
}

const WAYS = [
  ["create"],
  ["create", "olddir old", "createolddir"],
  ["create", "olddir old", "createolddir", "compress", "delaycompress"],
  ["create", "dateext", "dateformat -DAY", ...compressBy("xz")],
  ["create", "dateext", "dateformat -DAY", "extension .log"],
  ["create", "extension .log", "compress", "delaycompress"],
  ["nocreate", ...compressBy("bzip2")],
  ["create", ...compressBy("zstd")],
  ["copytruncate"],
  ["copytruncate", "olddir old", "createolddir", ...compressBy("xz")],
].map((directives) => [directives.join(", "), directives]);

describe.skipIf([LOGROTATE, "xz", "bzip2", "zstd"].some(lacks))("logrotate", () => {
  describe.each(["logs/app.log", "logs/*.log", "logs"])("a cursor on %s", (operand) => {
    test.each(WAYS)("loses and repeats nothing with %s", (_, directives) => {
      const { log, rotate, next } = setUp(directives);
      const gives = (out) => {
        const result = next(operand);
        // Dated files that a glob or a folder takes in are logs of their own.
        const isSeveral = operand !== "logs/app.log" && directives.includes("extension .log");
        const sorted = isSeveral ? [...result.out].sort().join("") : result.out;
        expect({ ...result, out: sorted }).toEqual({ status: out ? 0 : 1, out, err: "" });
      };
      log("a");
      gives("a");
      log("b");
      rotate();
      log("c");
      rotate();
      log("d");
      gives("bcd");
      rotate();
      gives("");
      log("e");
      rotate();
      log("f");
      gives("ef");
      gives("");
    });
  });

  test.each(WAYS)("-f loses and repeats nothing with %s", async (_, directives) => {
    const { log, rotate, start } = setUp(directives);
    log("a");
    const filter = start("filter-logs", ["-f", "logs"]);
    const seen = () => filter.out.replace(/ERROR |\n/g, "");
    for (const [before, after] of ["bc", "de"]) {
      await expect.poll(seen).toMatch(/[ac]$/);
      filter.child.kill("SIGSTOP");
      log(before);
      rotate();
      log(after);
      filter.child.kill("SIGCONT");
      await expect.poll(seen).toContain(after);
    }
    await expect.poll(seen).toBe("abcde");
    expect(filter.err).toBe("");
  });

  test.each([
    ["had lines", ["a"]],
    ["was empty", []],
  ])("an olddir out of sight is told once, where the log %s", (_, first) => {
    const { log, rotate, next } = setUp(["create", "olddir HERE/archive", "createolddir"]);
    log(...first);
    next();
    log("b");
    rotate();
    log("c");
    expect(next()).toEqual({ status: 2, out: "c", err: expect.stringContaining("are missed") });
    expect(next()).toEqual({ status: 1, out: "", err: "" });
  });

  test("a glob's cursor finds the lines of a log that came and was rotated between runs", () => {
    const { log, rotate, next } = setUp(["nocreate", "compress"]);
    next("logs/*.log");
    log("a");
    rotate();
    log("b");
    expect(next("logs/*.log").out).toBe("ab");
    for (const text of "cde") {
      log(text);
      rotate();
      expect([next("logs/*.log").out, next("logs/*.log").out]).toEqual([text, ""]);
    }
  });

  test.each([
    [["create", "compress", "olddir old", "createolddir"]],
    [["copytruncate", "compress", "dateext", "extension .log"]],
  ])("-f on all files below a folder takes no copy for a new log, with %j", async (directives) => {
    const { log, rotate, start, write } = setUp(directives);
    log("a");
    const filter = start("filter-logs", ["-f", "logs/**"]);
    await expect.poll(() => filter.out).toBe("ERROR a\n");
    rotate();
    write("logs/z.log", "ERROR z\n");
    await expect.poll(() => filter.out).toBe("ERROR a\nERROR z\n");
  });

  test("the rotations of a like-named log in a folder below are not taken", () => {
    const { log, rotate, next, shell } = setUp(["create"]);
    log("a");
    next();
    shell("mkdir logs/site; echo ERROR x >logs/site/app.log.1; : >logs/site/app.log");
    rotate();
    log("b");
    expect(next().out).toBe("b");
  });

  test("without xz the cursor stays, and nothing is lost", () => {
    const { log, rotate, next, shell, run, path } = setUp(["create", ...compressBy("xz")]);
    log("a");
    next();
    log("b");
    rotate();
    shell(`mkdir only; ln -s '${process.execPath}' only/node`);
    const args = ["--cursor", "c", "logs/app.log"];
    expect(run(`${ROOT}bin/filter-logs`, args, { env: { PATH: path("only") } })).toMatchObject({
      status: 2,
      err: expect.stringContaining("xz is not installed"),
    });
    expect(next().out).toBe("b");
  });

  test("the hole that a writer leaves after copytruncate costs no line", () => {
    const { shell, rotate, next } = setUp(["copytruncate"]);
    const writeAt = (offset, text) =>
      shell(`echo ERROR ${text} | dd of=logs/app.log bs=1 seek=${offset} conv=notrunc`);
    writeAt(0, "a");
    next();
    writeAt(8, "b");
    rotate();
    writeAt(300_000_000, "c");
    expect(next()).toEqual({ status: 0, out: "bc", err: "" });
    expect(shell("filter-logs logs/app.log; filter-logs -e c <logs/app.log")).toMatchObject({
      out: "ERROR c\nERROR c\n",
      err: "",
    });
  });
});
