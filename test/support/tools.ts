// Runs the real executables in bin/, each test in a scratch folder of its own.

import { spawn, spawnSync } from "node:child_process";
import {
  appendFileSync,
  existsSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** For `spawn`. */
export const UNPRIVILEGED = process.getuid() === 0 ? { uid: 65534, gid: 65534 } : {};

export const TOOLS = Object.keys(JSON.parse(readFileSync(`${ROOT}package.json`, "utf8")).bin);

export function lines(...texts) {
  return texts.map((text) => `${text}\n`).join("");
}

export function jsonLines(text) {
  return text
    .split("\n")
    .slice(0, -1)
    .map((line) => JSON.parse(line));
}

/** For `test.skipIf`. Under CI nothing is skipped, so a missing program fails its test. */
export function lacks(program) {
  const isMissing =
    !process.env.CI && spawnSync("sh", ["-c", 'command -v "$1"', "sh", program]).status !== 0;
  if (isMissing) console.warn(`${program} is not installed, so the tests that need it are skipped`);
  return isMissing;
}

export function scratch(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "pipewright-"));
  const children = [];
  onTestFinished(() => {
    for (const child of children) child.kill("SIGKILL");
    rmSync(folder, { recursive: true, force: true });
  });
  const path = (name) => join(folder, name);
  const settings = (env) => ({
    cwd: folder,
    env: {
      PATH: `${ROOT}bin:${process.env.PATH}`,
      LD_LIBRARY_PATH: process.env.LD_LIBRARY_PATH,
      HOME: folder,
      TZ: "UTC",
      LC_ALL: "C.UTF-8",
      ...env,
    },
  });
  for (const [name, content] of Object.entries(files)) writeFileSync(path(name), content);

  const run = (program, args, { input = "", env, timeout = 100_000 } = {}) => {
    const result = spawnSync(program, args, {
      ...settings(env),
      input,
      maxBuffer: Infinity,
      timeout,
    });
    if (result.error && result.error.code !== "EPIPE") throw result.error;
    return {
      status: result.status,
      out: result.stdout.toString(),
      err: result.stderr.toString(),
      bytes: result.stdout,
    };
  };

  /** Starts a program and gathers its output as it comes. It is ended with the test. */
  const start = (program, args, { env, readsOutput = true, ...more } = {}) => {
    const child = spawn(program, args, { ...settings(env), ...more });
    children.push(child);
    const running = { child, out: "", err: "" };
    if (readsOutput) {
      child.stdout.setEncoding("utf8").on("data", (text) => {
        running.out += text;
      });
    }
    child.stderr.setEncoding("utf8").on("data", (text) => {
      running.err += text;
    });
    child.stdin.on("error", () => {});
    const event = readsOutput ? "close" : "exit";
    running.ended = new Promise((resolve) =>
      child.on(event, (status, signal) => resolve(signal ?? status)),
    );
    return running;
  };

  return {
    path,
    run,
    start,
    /** Like `run`, for where a server of this process must answer meanwhile. */
    async finish(program, args, { input = "", env } = {}) {
      const running = start(program, args, { env });
      running.child.stdin.end(input);
      const status = await running.ended;
      return { status, out: running.out, err: running.err };
    },
    exists: (name) => existsSync(path(name)),
    shell: (script, options) => run("sh", ["-c", script], options),
    read: (name) => readFileSync(path(name), "utf8"),
    write: (name, content) => writeFileSync(path(name), content),
    append: (name, content) => appendFileSync(path(name), content),
  };
}

/** A process that is dead and not yet reaped counts as gone. */
export function isRunning(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${Number(pid)}/stat`, "utf8"));
  } catch {
    return false;
  }
}
