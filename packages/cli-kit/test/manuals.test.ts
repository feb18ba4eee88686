import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { lacks, ROOT, scratch, TOOLS } from "../../../test/support/tools.ts";
import { listFlagDocs } from "../src/manuals/index.ts";

describe.each(TOOLS)("%s", async (tool) => {
  const { command } = await import(`${ROOT}packages/${tool}/src/flags.ts`);
  const manPage = `${ROOT}dist/man/${tool}.1`;
  const flags = listFlagDocs(command).map(({ long }) => `--${long}`);

  test("the help has examples first, fits 80 columns, and comes even with a broken config", () => {
    const { out, status } = scratch().run(tool, ["--help"], { env: { PIPEWRIGHT_CONFIG: "gone" } });
    expect(status).toBe(0);
    expect(out).toMatch(/Examples:.*Common options:/s);
    expect(out.indexOf("Examples:")).toBeLessThan(out.search(/^ +(?:-\w, )*--/m));
    expect(out.split("\n").filter((line) => line.length > 80)).toEqual([]);
    expect(listFlagDocs(command).filter(({ usage }) => !out.includes(usage))).toEqual([]);
  });

  test("the version names the commit", () => {
    expect(scratch().run(tool, ["--version"]).out.replace(tool, "TOOL")).toMatch(
      /^TOOL \d+\.\d+\.\d+ \((?:[0-9a-f]{7,}|unknown commit)\)\n$/,
    );
  });

  test("the man page has every flag", () => {
    const page = readFileSync(manPage, "utf8").replaceAll("\\-", "-");
    expect(flags.filter((flag) => !page.includes(flag))).toEqual([]);
  });

  test.skipIf(lacks("mandoc"))("the man page is well formed", () => {
    const result = scratch().run("mandoc", ["-Tlint", "-Wwarning", manPage]);
    expect(result).toMatchObject({ status: 0, out: "" });
  });
});

test.skipIf(lacks("script"))("the help is fitted to the terminal", () => {
  const widest = (columns) => {
    const command = `stty cols ${columns}; log-stats --help`;
    const { out } = scratch().run("script", ["-qec", command, "/dev/null"]);
    const reference = out.slice(out.indexOf("Common options:")).split("\r\n");
    return Math.max(...reference.map((line) => line.length));
  };
  expect(widest(60)).toBeLessThanOrEqual(60);
  expect(widest(110)).toBeGreaterThan(80);
});

test("bash completes flags and values", () => {
  const complete = (words) => {
    const script = `. <(filter-logs --completion bash); COMP_WORDS=(${words}); COMP_CWORD=$((\${#COMP_WORDS[@]} - 1))`;
    return scratch().run("bash", ["-c", `${script}; _filter_logs; echo "\${COMPREPLY[*]}"`]).out;
  };
  expect(complete("filter-logs --lev")).toBe("--level --level-key\n");
  expect(complete("filter-logs -o p")).toBe("pretty\n");
  expect(complete("filter-logs --level = w")).toBe("warn\n");
});

test.skipIf(lacks("fish"))("fish completes flags and values", () => {
  const script =
    "filter-logs --completion fish | source; complete -C 'filter-logs --merg'; complete -C 'filter-logs -o pr'";
  expect(scratch().run("fish", ["-c", script]).out).toMatch(/^--merge\t.*\npretty\b/);
});

test.skipIf(lacks("zsh"))("zsh completes flags and values", () => {
  const script = `zmodload zsh/zpty; zpty shell zsh -f
    zpty -w shell 'fpath=(${ROOT}dist/completions $fpath); autoload compinit; compinit -u -D; alias say="echo got"; compdef say=filter-logs; setopt complete_aliases'
    zpty -w shell $'say --merg\\t-o pr\\tend'
    zpty -r shell seen '*got -*end*'; print -r -- $seen`;
  expect(scratch().run("zsh", ["-fc", script], { env: { TERM: "dumb" } }).out).toContain(
    "got --merge -o pretty end",
  );
});
