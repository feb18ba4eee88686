import { spawn } from "node:child_process";
import { existsSync, mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { blocksOf, commandsOf, PAGES, patternOf, readPage, trimEnds } from "./support/manual.ts";
import { usePostgres } from "./support/postgres.ts";
import { freePort, httpServer } from "./support/servers.ts";
import { lacks, ROOT, scratch, TOOLS } from "./support/tools.ts";

const END = "\x1e";

const isRun = ({ language, needsRoot }) => language === "console" && !needsRoot;
const sessionOf = (page) =>
  blocksOf(page)
    .filter(isRun)
    .map(({ text }) => text)
    .join("");
const needs = (page, pattern) => pattern.test(sessionOf(page));

async function startRedis(box) {
  const port = await freePort();
  const server = box.start("redis-server", ["--bind", "127.0.0.1", "--port", port, "--save", ""]);
  await expect.poll(() => server.out).toContain("Ready to accept");
  return `redis://127.0.0.1:${port}`;
}

async function startSite() {
  const statusOf = ({ url }) => Number(/\/(\d{3})$/.exec(url)?.[1] ?? 200);
  const site = await httpServer([
    (response, request) => response.writeHead(statusOf(request)).end("ok"),
  ]);
  return { SITE: site.url, HOOK: `${site.url}/hook` };
}

/** One bash for a whole page, in a process group that ends with the test. */
function openShell(box, env) {
  const shell = box.start("bash", [], { env, detached: true });
  onTestFinished(() => spawn("kill", ["-KILL", "--", `-${shell.child.pid}`]));
  shell.child.stdin.write("exec 2>&1\n");
  return async (command) => {
    shell.out = "";
    // The status is handed on, so that the next command can be `echo $?`.
    shell.child.stdin.write(`{ ${command}\n} </dev/null; last=$?; printf '${END}'; (exit $last)\n`);
    await expect.poll(() => shell.out, { message: command }).toContain(END);
    return shell.out.replace(END, "");
  };
}

async function replay(page, box, env) {
  box.shell(`cp -R '${ROOT}examples' .`);
  const redis = needs(page, /\$REDIS_URL/) ? { REDIS_URL: await startRedis(box) } : {};
  const run = openShell(box, { ...(await startSite()), ...redis, ...env });
  for (const block of blocksOf(page)) {
    if (block.file) {
      mkdirSync(dirname(box.path(block.file)), { recursive: true });
      box.write(block.file, block.text);
    }
    if (!isRun(block)) continue;
    expect(block.text).toMatch(/^\$ /);
    for (const { command, shown } of commandsOf(block)) {
      const printed = trimEnds(await run(command));
      const fits = patternOf(shown, block.varies).test(`${printed}\n`);
      expect.soft(fits ? trimEnds(shown) : printed, command).toBe(trimEnds(shown));
    }
  }
}

describe("the commands print what the page shows", () => {
  const pages = PAGES.filter(sessionOf);
  const usesDatabase = (page) => needs(page, /\bpsql\b|\bpg-load -/);

  for (const page of pages.filter((each) => !usesDatabase(each))) {
    const isSkipped = needs(page, /\$REDIS_URL/) && lacks("redis-server");
    test.skipIf(isSkipped)(page, () => replay(page, scratch(), {}));
  }

  describe.runIf(pages.some(usesDatabase))("with a database", () => {
    const server = usePostgres();
    test.each(pages.filter(usesDatabase))("%s", async (page) => {
      const { box, env } = await server.database();
      await replay(page, box, env);
    });
  });
});

test("the commands that are not run are sound shell, and their flags exist", () => {
  const { run } = scratch();
  const helps = new Map(TOOLS.map((tool) => [tool, run(tool, ["--help"]).out]));
  const call = new RegExp(`(?:^|[|(;&] *)(${TOOLS.join("|")})((?: +[^ |;&\\n]+)*)`, "gm");
  for (const page of PAGES) {
    for (const { text } of blocksOf(page).filter(({ language }) => language === "sh")) {
      expect.soft(run("bash", ["-n"], { input: text }).err, page).toBe("");
      const bare = text.replaceAll("\\\n", " ").replace(/'[^']*'|"[^"]*"| #.*/g, " X");
      for (const [, tool, rest] of bare.matchAll(call)) {
        // What follows worker-pool's command is that command's own.
        const own = tool === "worker-pool" ? /^(?: +-\S+(?: +[^-\s]\S*)?)*/.exec(rest)[0] : rest;
        const flags = Array.from(own.matchAll(/ --(?:no-)?([a-z][\w-]*)/g), ([, name]) => name);
        const unknown = flags.filter((name) => !helps.get(tool).includes(`-${name}`));
        expect.soft(unknown, `${page}: ${tool}${rest}`).toEqual([]);
      }
    }
  }
});

test("every link leads to a file, and to a heading that it has", () => {
  const anchorsOf = (page) =>
    Array.from(readPage(page).matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = PAGES.flatMap((page) => {
    const prose = readPage(page).replace(/```[\s\S]*?```|`[^`\n]*`/g, "");
    const links = prose.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g);
    return Array.from(links).flatMap(([link, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      const leads = existsSync(ROOT + target) && (!anchor || anchorsOf(target).includes(anchor));
      return leads ? [] : `${page}: ${link}`;
    });
  });
  expect(broken).toEqual([]);
});
