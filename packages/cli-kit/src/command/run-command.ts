import type { ConfigEntry } from "../config/entry.ts";
import type { Variables } from "../config/variables.ts";
import { CommandError, describeError, isExpected, StatusError } from "../errors/errors.ts";
import { Exit } from "../errors/exit.ts";
import type { CommonFlags } from "../flags/common.ts";
import type { Command, Options } from "../flags/declaration.ts";
import { readArguments } from "../options/arguments.ts";
import type { OptionSource } from "../options/layer.ts";
import { gatherLayers } from "../options/layers.ts";
import { type ResolvedOptions, resolveOptions, resolveTable } from "../options/resolve.ts";
import { Messages } from "../output/messages.ts";
import { Output, OutputClosed } from "../output/output.ts";
import { exitAtOnce, exitSoon, keepLimitingGarbage } from "../runtime/engine.ts";
import { buildVersion } from "../runtime/version.ts";
import { wantsColor } from "../text/terminal.ts";
import { Signals } from "./signals.ts";

/** A command's view of the outside, so that its logic never touches `process`. */
export interface Io {
  readonly operands: readonly string[];
  readonly hasDoubleDash: boolean;
  readonly environment: Readonly<Record<string, string | undefined>>;
  /** The environment, and beneath it the variables of --dotenv. */
  readonly variables: Readonly<Record<string, string | undefined>>;
  readonly out: Output;
  readonly messages: Messages;
  /** Aborted by SIGINT, SIGTERM or a failed write: take no new work, and return. */
  readonly stop: AbortSignal;
  wantsColor(): Promise<boolean>;
  sourceOf(key: string): OptionSource | undefined;
  /** A flag's values as they were written. */
  textsOf(key: string): string[];
  /** After `forget`, the command ends with its own status, and not by the signal that stopped it. */
  readonly signals: Pick<Signals, "forget" | "onHangUp" | "onSecondSignal">;
}

type Main<F extends CommonFlags, T> = (
  options: Options<F>,
  io: Io,
  table: T | undefined,
) => Promise<number>;

/**
 * Resolves the options, runs `main`, flushes its output and ends the process. Where the options have
 * problems, those are told, and `rescue` gets the options that are sound.
 */
export async function runCommand<F extends CommonFlags, T>(
  command: Command<F, T>,
  main: Main<F, T>,
  rescue?: (options: Options<F>, io: Io) => Promise<unknown>,
): Promise<void> {
  const stopping = new AbortController();
  const stop = (): void => stopping.abort();
  const messages = new Messages(command.name, process.env);
  const out = new Output(1, stop);
  const signals = new Signals();

  const start = async (): Promise<number> => {
    const args = readArguments(command, process.argv.slice(2));
    // Help must come even when the config is broken, so it is judged on the flags alone.
    const typed: Options<CommonFlags> = resolveOptions(command, [args]).options;
    const manual = await answerFromManual(command, typed);
    if (manual) return print(out, manual);

    const { options, winners, problems, warnings, variables, entry, table } = await readSettings(
      command,
      args,
    );
    const common: Options<CommonFlags> = options;
    messages.format = common.logFormat;
    for (const warning of warnings) messages.warn(warning);
    const isRescued = rescue !== undefined && !common.printConfig;
    if (problems.length > 0 && !isRescued) throw new CommandError(...problems);
    if (common.printConfig) {
      const { describeConfig } = await import("../options/describe.ts");
      return print(out, describeConfig(command, winners, entry));
    }

    signals.listen(common.grace, messages, stop);
    keepLimitingGarbage();
    const io: Io = {
      operands: args.operands,
      hasDoubleDash: args.hasDoubleDash,
      environment: process.env,
      variables,
      out,
      messages,
      stop: stopping.signal,
      wantsColor: () => wantsColor(common.color, process.env, out.isRedirected),
      sourceOf: (key) => winners.get(key)?.[0]?.source,
      textsOf: (key) => winners.get(key)?.map(({ text }) => text) ?? [],
      signals,
    };
    if (problems.length === 0) return main(options, io, table);
    for (const problem of problems) messages.error(problem);
    await rescue?.(options, io);
    return Exit.trouble;
  };

  // Node's own status for a crash is 1, which would read as "the answer is no".
  process.on("uncaughtException", (error) => exitAtOnce(report(error, messages)));
  const status = await start()
    .then(
      (own) => out.end().then(() => own),
      async (error: unknown) => {
        await out.end().catch(() => {});
        throw error;
      },
    )
    .catch((error: unknown) => report(error, messages));
  signals.dieIfSignalled();
  exitSoon(messages.failed ? Exit.trouble : status);
}

interface CommandSettings<F extends CommonFlags, T> extends ResolvedOptions<F> {
  readonly warnings: readonly string[];
  readonly variables: Variables;
  readonly entry?: ConfigEntry;
  readonly table?: T;
}

/** Reads every source of options. A command that stays may do this again, to take up a changed config. */
export async function readSettings<F extends CommonFlags, T>(
  command: Command<F, T>,
  args = readArguments(command, process.argv.slice(2)),
): Promise<CommandSettings<F, T>> {
  const { layers, variables } = await gatherLayers(command, args, process.env);
  const resolved = resolveOptions(command, layers);
  const warnings = layers.flatMap((layer) => layer.warnings ?? []);
  return { ...resolved, warnings, variables, ...resolveTable(command, layers, resolved.problems) };
}

async function answerFromManual(
  command: Command,
  { help, version, completion }: Options<CommonFlags>,
): Promise<string | undefined> {
  if (help) return (await import("../manuals/help.ts")).renderHelp(command);
  if (version) return `${command.name} ${buildVersion()}\n`;
  return completion && (await import("../manuals/completions.ts")).COMPLETIONS[completion](command);
}

function print(out: Output, text: string): number {
  out.text(text);
  return Exit.ok;
}

function report(error: unknown, messages: Messages): number {
  if (error instanceof OutputClosed) return Exit.ok;
  if (error instanceof StatusError) {
    for (const problem of error.problems) messages.errorWithOwnStatus(problem);
    return error.status;
  }
  if (error instanceof CommandError) for (const problem of error.problems) messages.error(problem);
  else if (isExpected(error)) messages.error(describeError(error));
  else messages.error(`internal error: ${error instanceof Error ? error.stack : error}`);
  return Exit.trouble;
}
