import { expect, test } from "vitest";
import { scratch } from "../../../test/support/tools.ts";

// Over the size from which worker threads scan ahead, with records that cross every block's end.
function largeLog() {
  const parts = [];
  for (let index = 0; index < 300_000; index++) {
    const prefix = `web-${index % 3}  | `;
    const level = index % 7 === 0 ? "ERROR" : "INFO";
    parts.push(
      `${prefix}2026-05-01T12:00:00Z ${level} step n=${index} ${"x".repeat(index % 90)}\n`,
    );
    parts.push(`web-${(index + 1) % 3}  |     at frame ${index}\n`);
    if (index % 50_000 === 0) parts.push(`${prefix}ERROR long ${"y".repeat(900_000)}\n`);
  }
  return `\ufeff${parts.join("")}ERROR no newline`;
}

test("a large file gives the same output as its bytes do through a pipe", () => {
  const { shell } = scratch({ "a.log": largeLog() });
  for (const flags of ["", "-c -w 'n>1000'", "-e 'frame .*777'"]) {
    const direct = shell(`filter-logs ${flags} a.log | cksum`);
    expect(direct.out).toBe(shell(`cat a.log | filter-logs ${flags} | cksum`).out);
    expect(direct.err).toBe("");
  }
  expect(shell("filter-logs -c a.log a.log").out).toBe(`${2 * (42_858 + 6 + 1)}\n`);
  expect(shell("filter-logs -q a.log").status).toBe(0);
  expect(shell("filter-logs -l all a.log | head -n 1 | wc -l")).toMatchObject({
    out: "1\n",
    err: "",
  });
});

test("UTF-16 and a hole in the middle of a large file cost no line", () => {
  const quiet = Buffer.from(
    "2026-05-01T12:00:00Z INFO all is well, and nothing failed\n".repeat(300_000),
  );
  const odd = [
    Buffer.from("ERROR refused é\r\n", "utf16le"),
    Buffer.alloc(3e6),
    Buffer.from("ERROR refused\n"),
  ];
  const { shell } = scratch({ f: Buffer.concat([quiet, odd[0], quiet, odd[1], odd[2], quiet]) });
  for (const flags of ["", "-e refused"])
    expect(shell(`filter-logs ${flags} f`)).toMatchObject({
      out: "ERROR refused é\r\nERROR refused\n",
      err: "",
    });
});

test("a search of a large file finds whole records at its start, in its middle and at its end", () => {
  const trace = `2026-05-01T12:00:00Z ERROR a\n${"\tat b\n".repeat(50_000)}Caused by: a timeout\n`;
  const quiet = "2026-05-01T12:00:00Z INFO all is well, and nothing was refuted\n".repeat(300_000);
  const { run } = scratch({
    "a.log": [trace, quiet, trace, quiet, trace].join(""),
    "b.log": quiet + quiet,
  });
  expect(
    run("filter-logs", ["-e", "timeout|refused", "b.log", "a.log"]).out === trace.repeat(3),
  ).toBe(true);
});
