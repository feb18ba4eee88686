import { createContext, Script } from "node:vm";
import { CommandError, errorCode } from "../errors/errors.ts";
import { boundBacktracking } from "./engine.ts";

export function escapeRegex(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}

const LEAST_MS = 2000;
const MOST_MS = 10_000;
/** Hundreds of times what a regex that does not run away needs. */
const MS_FOR_A_BYTE = 0.002;
/** A search that cannot take more steps than this needs no watching. */
const HARMLESS_STEPS = 1e7;

let watcher: { script: Script; context: { work?: () => void } } | undefined;
/** Set during a watched run: the regex that was last started. */
let running: { source: string } | undefined;

/**
 * Runs work that searches about `bytes` of text, and throws if a regex in it runs away. Watching
 * costs a tenth of a millisecond, so many searches should share one call. The work may be run twice.
 */
export function limitRegexTime(bytes: number, work: () => void): void {
  watcher ??= { script: new Script("work()"), context: createContext({}) };
  const timeout = Math.ceil(Math.min(MOST_MS, LEAST_MS + bytes * MS_FOR_A_BYTE));
  const before = process.cpuUsage();
  const current = { source: "" };
  [watcher.context.work, running] = [work, current];
  try {
    watcher.script.runInContext(watcher.context, { timeout });
  } catch (error) {
    if (errorCode(error) !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
    // The clock also runs while the process is suspended, or waits for a busy machine.
    if (process.cpuUsage(before).user / 1000 >= timeout / 10) {
      throw new CommandError(
        `gave up on the regex "${current.source}" after ${Math.round(timeout / 1000)}s; avoid a repeat inside a repeat, as in (\\w+ ?)+`,
      );
    }
    limitRegexTime(bytes, work);
  } finally {
    running = undefined;
  }
}

/** A user's regex. A search with it ends, or throws a CommandError. */
export class BoundedRegex {
  /** The steps of a search grow at most as this power of the text's length. */
  readonly power: number;
  readonly regex: RegExp;

  /** `source` is the pattern as the user wrote it. */
  constructor(
    pattern: string,
    flags: string,
    private readonly source: string,
  ) {
    const signs = pattern.replace(/\\.|\[(?:\\.|[^\]\\])*\]|\(\?/gs, "x");
    const [repeats = 0, choices = 0] = [/[*+]|\{\d*,/g, /[?|]/g].map(
      (sign) => signs.match(sign)?.length,
    );
    const isNested = /\)[*+{]/.test(signs) || (choices > 16 && /[?)]/.test(signs));
    this.power = isNested ? Infinity : repeats + 1;
    if (this.power > 1) boundBacktracking();
    this.regex = new RegExp(pattern, flags);
  }

  test(text: string): boolean {
    return this.needsWatching(text) ? this.exec(text) !== null : this.regex.test(text);
  }

  exec(text: string): RegExpExecArray | null {
    if (!this.needsWatching(text)) return this.regex.exec(text);
    let found: RegExpExecArray | null = null;
    limitRegexTime(text.length, () => {
      found = this.exec(text);
    });
    return found;
  }

  private needsWatching(text: string): boolean {
    if (running) running.source = this.source;
    return !running && this.power > 1 && (text.length + 2) ** this.power > HARMLESS_STEPS;
  }
}
