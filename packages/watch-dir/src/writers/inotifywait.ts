import { type ChildProcess, spawn } from "node:child_process";
import { mkdirSync } from "node:fs";
import { bytesToText, isExpected, textToBytes } from "@pipewright/cli-kit";
import { ExitCleaner } from "@pipewright/processes";
import split2 from "split2";
import { Barrier } from "./barrier.ts";
import { OpenCounts } from "./open-counts.ts";

/** It prints an overflow only if that is asked for. */
const EVENTS = "create,open,modify,close,move,delete,q_overflow";
/** It compares each folder with each of these. */
const MOST_LEFT_OUT = 2000;

/** It would read a path that starts with @ as one to leave out. */
const spelled = (path: string): string => (path.startsWith("/") ? path : `./${path}`);

/** The system's inotifywait. Unlike Node it sees a file being closed, and unlike /proc by any user. */
export class Inotifywait {
  /** Why it cannot tell of every file, as the end of a sentence. */
  problem: string | undefined = "inotifywait is not used with --once or --poll";
  hasMissedEvents = false;
  /** When it last began to watch, by `performance.now()`. */
  watchesSince = 0;
  private readonly counts = new OpenCounts();
  private child: ChildProcess | undefined;
  private exitCleaner: ExitCleaner | undefined;
  /** Set while it watches, unless there is no temporary folder. */
  private barrier: Barrier | undefined;

  /** Whether it may have yet to tell of what happened by that time. */
  isBehind(time: number): boolean {
    return this.barrier?.isBefore(time) ?? false;
  }

  /** Asks early how far it has got, so that `isBehind` has its answer in time. */
  askProgress(): void {
    this.barrier?.send();
  }

  stateOf(path: string): ReturnType<OpenCounts["stateOf"]> {
    return this.counts.stateOf(spelled(path));
  }

  forget(path: string): void {
    this.counts.forget(spelled(path));
  }

  /** Watches these in place of any before. Resolves when it does, or has failed. */
  start(folders: readonly string[], leftOut: readonly string[], recurses: boolean): Promise<void> {
    this.stop("inotifywait is starting");
    const args = ["-m", ...(recurses ? ["-r"] : []), "-e", EVENTS, "--format", "%e %w%f"];
    const child = spawn("inotifywait", [...args, "--fromfile", "-"], { detached: true });
    this.child = child;
    if (child.pid !== undefined) this.exitCleaner ??= new ExitCleaner();
    this.exitCleaner?.guard(child.pid, true);
    const barrierFolder = this.makeBarrierFolder();
    const list = [
      ...(barrierFolder ? [spelled(barrierFolder)] : []),
      ...folders.map(spelled),
      ...leftOut.slice(0, MOST_LEFT_OUT).map((path) => `@${spelled(path)}`),
    ];
    child.stdin.on("error", () => {});
    child.stdin.end(textToBytes(`${list.filter((path) => !path.includes("\n")).join("\n")}\n`));
    child.stdout
      .setEncoding("latin1")
      .pipe(split2("\n"))
      .on("data", (line: string) => {
        if (child === this.child) this.read(line);
      });

    return new Promise((resolve) => {
      let complaint = "";
      const end = (problem: string): void => {
        if (child === this.child) this.stop(problem);
        resolve();
      };
      child.stderr.pipe(split2()).on("data", (line: string) => {
        if (line === "Watches established.") {
          if (child === this.child) {
            this.problem = undefined;
            this.watchesSince = performance.now();
            this.barrier = barrierFolder === undefined ? undefined : new Barrier(barrierFolder);
          }
          resolve();
        } else if (!line.startsWith("Setting up")) complaint ||= line;
      });
      child.on("error", () => end("inotify-tools, which can, is not installed"));
      child.on("close", () => end(`inotifywait has ended${complaint && `: ${complaint}`}`));
    });
  }

  async close(): Promise<void> {
    this.stop("inotifywait has ended");
    await this.exitCleaner?.close();
  }

  private makeBarrierFolder(): string | undefined {
    try {
      const folder = this.exitCleaner?.newPath();
      if (folder !== undefined) mkdirSync(folder);
      return folder;
    } catch (error) {
      if (!isExpected(error)) throw error;
      return undefined;
    }
  }

  private stop(problem: string): void {
    this.child?.kill();
    this.exitCleaner?.guard(this.child?.pid, false);
    this.child = undefined;
    this.barrier = undefined;
    this.problem = problem;
    this.counts.clear();
  }

  // A piece of a name with a line break has no slash, so it cannot pass for another file's event.
  private read(line: string): void {
    const [, event = "", more = "", bytes = ""] = /^(\w+)(\S*) (.*)$/s.exec(line) ?? [];
    const path = /[\x80-\xff]/.test(bytes) ? bytesToText(Buffer.from(bytes, "latin1")) : bytes;
    const { barrier } = this;
    if (event === "Q_OVERFLOW") {
      this.hasMissedEvents = true;
      this.counts.markUnsure();
      barrier?.notePassed();
    } else if (more.includes("ISDIR")) {
      if (event === "OPEN" && barrier && path === `${spelled(barrier.folder)}/`)
        barrier.notePassed();
    } else if (path.includes("/")) this.counts.note(event, path);
  }
}
