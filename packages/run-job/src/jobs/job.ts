import {
  type ConfigEntry,
  countWithin,
  duration,
  type EntryReader,
  readEach,
  record,
  scalar,
  timerLength,
  timerLengthFrom,
  truth,
} from "@pipewright/cli-kit";
import { type Schedule, schedule, timeZone } from "./schedule.ts";

interface JobStep {
  /** A job that has only `run` has one step, without a name. */
  readonly name: string | undefined;
  readonly script: string;
}

export interface JobDefinition {
  readonly name: string;
  readonly steps: readonly JobStep[];
  readonly schedule: Schedule | undefined;
  readonly zone: string | undefined;
  readonly jitterMs: number;
  /** Where it is not said, a timer makes up for a missed run and the daemon does not. */
  readonly catchesUp: boolean | undefined;
  readonly isQuiet: boolean;
  readonly timeoutMs: number | undefined;
  readonly retries: number;
  readonly retryDelayMs: number;
  readonly env: Readonly<Record<string, string>>;
  readonly cwd: string | undefined;
  readonly user: string | undefined;
  readonly onFailure: string | undefined;
}

/** It becomes part of the names of files and units. */
export const JOB_NAME = /^\w[\w.:-]{0,99}$/;
/** Linux's limit on one argument or variable. */
const LONGEST_TEXT = 128 * 1024 - 256;
const MOST_RETRIES = 1000;
const RETRY_DELAY_MS = 1000;

function passable(entry: ConfigEntry, text: string): string {
  if (text.includes("\0")) entry.fail(`"${entry.name}" has a NUL, which no program can be given`);
  if (Buffer.byteLength(text) > LONGEST_TEXT)
    entry.fail(`"${entry.name}" is over 127k; put it in a file`);
  return text;
}

const filled: EntryReader<string> = (entry) =>
  entry.text.trim() ? passable(entry, entry.text) : entry.fail(`"${entry.name}" is empty`);

const readStep = record({ name: filled, run: filled });

const readSteps: EntryReader<JobStep[]> = (entry) => {
  if (entry.items.length === 0) entry.fail('"steps" is empty');
  return readEach(entry.items, (item, index) => {
    const { name = String(index + 1), run } =
      typeof item.value === "string" ? { run: filled(item) } : readStep(item);
    return { name, script: run ?? item.fail(`the step "${name}" needs "run"`) };
  });
};

/** Variables are expanded in `env` and `cwd` only for a job that is to run: its secrets may be unset otherwise. */
export function readJob(entry: ConfigEntry, isToRun: boolean): JobDefinition {
  const { name } = entry;
  const setting: EntryReader<string> = (value) =>
    passable(value, isToRun ? value.expanded : value.text);
  const variable = ([key, value]: [string, ConfigEntry]): [string, string] =>
    /^[A-Za-z_]\w*$/.test(key)
      ? [key, setting(value)]
      : value.fail(`"${key}" cannot name a variable; use letters, digits and _`);

  if (!JOB_NAME.test(name))
    entry.fail(`"${name}" cannot name a job; use up to 100 ASCII letters, digits and _ . : -`);
  const keys = record({
    run: filled,
    steps: readSteps,
    schedule: scalar(schedule),
    tz: scalar(timeZone),
    jitter: scalar(timerLengthFrom(0)),
    catchUp: scalar(truth),
    quiet: scalar(truth),
    timeout: scalar(timerLength),
    retries: scalar(countWithin(0, MOST_RETRIES)),
    retryDelay: scalar(duration),
    env: (map) => Object.fromEntries(readEach(map.members, variable)),
    cwd: setting,
    user: filled,
    onFailure: filled,
  })(entry);
  if (keys.run && keys.steps) entry.fail(`${name} has both "run" and "steps"; keep one`);
  return {
    name,
    steps: keys.steps ?? [
      { name: undefined, script: keys.run ?? entry.fail(`${name} needs "run" or "steps"`) },
    ],
    schedule: keys.schedule,
    zone: keys.tz,
    jitterMs: keys.jitter ?? 0,
    catchesUp: keys.catchUp,
    isQuiet: keys.quiet ?? false,
    timeoutMs: keys.timeout,
    retries: keys.retries ?? 0,
    retryDelayMs: keys.retryDelay ?? RETRY_DELAY_MS,
    env: keys.env ?? {},
    cwd: keys.cwd,
    user: keys.user,
    onFailure: keys.onFailure,
  };
}
