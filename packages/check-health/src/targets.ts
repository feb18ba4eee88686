import { isUtf8 } from "node:buffer";
import { fstatSync } from "node:fs";
import { CommandError, type Io, readEach, reject, suggest } from "@pipewright/cli-kit";
import { ByteInput, STDIN_OPERAND } from "@pipewright/sources";
import { type Check, type Target, targetOf } from "./check.ts";
import type { HealthOptions } from "./flags.ts";

const LONGEST_LINE = 64 * 1024;
const MOST_BAD_LINES = 20;

/** From the arguments, or else the config file, or else standard input. */
export async function* findTargets(configured: readonly Target[], io: Io): AsyncGenerator<Target> {
  const { operands, messages } = io;
  const names = configured.map(({ name }) => name);
  const named = (operand: string): Target => {
    const target = configured.find(({ name }) => name === operand);
    const hint = target || operand.includes("/") ? "" : suggest(operand, names);
    return hint ? reject(`unknown check "${operand}"${hint}`) : (target ?? targetOf(operand));
  };
  const readsInput = operands.includes(STDIN_OPERAND) || operands.length + configured.length === 0;
  const given = readEach(
    operands.filter((operand) => operand !== STDIN_OPERAND),
    named,
  );

  if (operands.length === 0 && configured.length > 0) {
    const input = fstatSync(0);
    if (input.isFIFO() || input.isFile())
      messages.info(
        "running the checks of the config file; to read URLs from standard input, give -",
      );
    return yield* configured;
  }
  yield* given;
  const count = readsInput ? yield* readTargets(io) : 0;
  if (count + given.length === 0 && !io.stop.aborted && !messages.failed)
    reject(
      'there is nothing to check; give URLs as arguments, on standard input, or under "checks:" in the config',
    );
}

async function* readTargets(io: Io): AsyncGenerator<Target, number> {
  let [number, count, bad] = [0, 0, 0];
  for await (const line of new ByteInput(undefined, true, io).lines(io.stop, LONGEST_LINE)) {
    number++;
    const text = line
      ?.toString()
      .replace(/(?:^|\s)#.*/s, "")
      .trim();
    if (text === "") continue;
    try {
      if (!line || text === undefined) reject("this line is over 64k; give one URL on each");
      if (line.includes(0) || (text.includes("\ufffd") && !isUtf8(line)))
        reject("this line is not UTF-8; save the list as UTF-8, or as UTF-16 with a BOM");
      yield targetOf(text);
      count++;
    } catch (error) {
      if (!(error instanceof CommandError)) throw error;
      io.messages.error(`standard input: line ${number}: ${error.message}`);
      if (++bad >= MOST_BAD_LINES && count === 0) reject("standard input is no list of URLs");
    }
  }
  return count;
}

/** The options fill in what a target leaves open. */
export function checkOf(target: Target, options: HealthOptions): Check {
  return {
    ...target,
    intervalMs: target.intervalMs ?? options.every ?? Infinity,
    timeoutMs: target.timeoutMs ?? options.timeout,
    failures: target.failures ?? options.failures,
    successes: target.successes ?? options.successes,
    remindMs: target.remindMs ?? options.remind ?? 0,
    certDays: target.certDays ?? options.certDays ?? 0,
    proxy: options.proxy,
    headers: [...options.header, ...(target.headers ?? [])],
    statuses: target.statuses ?? options.expectStatus,
    body: target.body ?? options.expectBody,
    maxRedirects: target.maxRedirects ?? options.maxRedirects,
  };
}
