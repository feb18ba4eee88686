import { CommandError, counted, Exit, type Io, StatusError } from "@pipewright/cli-kit";
import { DatabaseError } from "pg";
import { describeServerError } from "../database/errors.ts";
import type { LoadOptions } from "../flags.ts";
import { append } from "./append.ts";
import type { LoadContext } from "./context.ts";
import { prepare } from "./prepare.ts";
import { replace } from "./replace.ts";
import { resume } from "./resume.ts";

export async function load(given: LoadOptions, io: Io): Promise<number> {
  const context = await prepare(given, io).catch((error: unknown) => {
    throw explained(error);
  });
  if (!context) return Exit.trouble;
  const { options, records, rejects, progress } = context;
  try {
    const afresh = { empties: options.truncate || options.replace, redone: [] };
    const plan = records ? await resume(context, records) : afresh;
    // Rows that may yet turn out to differ from their records must all wait for one commit.
    await (options.replace || plan.redone.length > 0
      ? replace(context, plan)
      : append(context, plan.empties));
  } catch (thrown) {
    const error = explained(thrown);
    if (!(error instanceof CommandError)) throw error;
    const status = error instanceof StatusError ? error.status : Exit.trouble;
    throw new StatusError(status, ...error.problems, ...describeStop(context));
  } finally {
    progress.print();
    context.batches.feed.tellWhatWasLeftOut();
    await context.lock?.release();
    await Promise.all(context.connections.map((connection) => connection.close()));
  }

  if (io.stop.aborted) for (const line of describeStop(context)) io.messages.warn(line);
  else rejects?.dropOldContent();
  const { rejected } = progress.counts;
  if (rejected === 0) return Exit.ok;
  io.messages.warn(
    rejects
      ? `set ${counted(rejected, "row")} aside in ${rejects.path}`
      : `an earlier run set ${counted(rejected, "row")} aside; give --rejects to get them again`,
  );
  return Exit.no;
}

function explained(error: unknown): unknown {
  return error instanceof DatabaseError ? new CommandError(describeServerError(error)) : error;
}

function describeStop({ progress, table, options, records }: LoadContext): string[] {
  const { counts, lastLine, isInDoubt } = progress;
  const rows = counts.rows === 1 ? "1 row is in" : `${counts.rows} rows are in`;
  if (isInDoubt) return options.replace ? [] : [`${rows} for certain`];
  if (lastLine === 0 || (options.replace && counts.rows === 0))
    return [`${rows}, and ${table.name} is as it was`];
  const resumed = records ? " from this run" : "";
  return [`${rows}${resumed}; the load got to the row on line ${lastLine}`];
}
