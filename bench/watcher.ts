import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";

const QUIET_MS = 4000;

/** A running tool that prints lines, such as the paths of new files. */
export class Watcher {
  /** When each path was printed. */
  readonly seen = new Map<string, number[]>();
  readyMs = NaN;
  private readonly child: ChildProcess;
  private lastAt = 0;

  static async start(command: readonly string[]): Promise<Watcher> {
    const start = performance.now();
    const watcher = new Watcher(command);
    await new Promise((resolve, reject) =>
      watcher.child
        .on("error", reject)
        .stderr?.on("data", (text) => /ready|established/.test(text) && resolve(text)),
    );
    watcher.readyMs = performance.now() - start;
    return watcher;
  }

  constructor([program = "", ...args]: readonly string[]) {
    const child = spawn(program, args, { env: { PATH: process.env.PATH } });
    this.child = child;
    createInterface(child.stdout).on("line", (path) => {
      this.lastAt = performance.now();
      this.seen.set(path, [...(this.seen.get(path) ?? []), this.lastAt]);
    });
  }

  get peakMb(): number {
    return Number(/VmHWM:\s*(\d+)/.exec(this.proc("status"))?.[1]) / 1024;
  }

  get cpuSeconds(): number {
    const [user, system] = this.proc("stat").replace(/.*\) /, "").split(" ").slice(11, 13);
    return (Number(user) + Number(system)) / Number(execFileSync("getconf", ["CLK_TCK"]));
  }

  signal(signal: NodeJS.Signals): void {
    this.child.kill(signal);
  }

  async untilQuiet(): Promise<void> {
    this.lastAt = performance.now();
    while (performance.now() - this.lastAt < QUIET_MS) await sleep(100);
  }

  async stop(): Promise<void> {
    this.child.kill("SIGKILL");
    await once(this.child, "exit");
  }

  private proc(name: string): string {
    return readFileSync(`/proc/${this.child.pid}/${name}`, "utf8");
  }
}
