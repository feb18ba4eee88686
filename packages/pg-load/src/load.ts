import {
  CommandError,
  counted,
  Exit,
  type Io,
  isTerminal,
  reject,
  StatusError,
} from "@pipewright/cli-kit";
import { ByteInput, STDIN_OPERAND } from "@pipewright/sources";
import { DatabaseError, escapeLiteral } from "pg";
import { Conflicts } from "./database/conflicts.ts";
import { Connection } from "./database/connection.ts";
import { describeServerError } from "./database/errors.ts";
import { Ledger } from "./database/ledger.ts";
import { settleParameters } from "./database/parameters.ts";
import { Server } from "./database/server.ts";
import { Table } from "./database/table.ts";
import { Writer } from "./database/writer.ts";
import type { LoadOptions } from "./flags.ts";
import { append } from "./loading/append.ts";
import type { Job } from "./loading/job.ts";
import { replace } from "./loading/replace.ts";
import { resume } from "./loading/resume.ts";
import { Batches } from "./reading/batches.ts";
import { Feed } from "./reading/feed.ts";
import { openCutter } from "./reading/format.ts";
import { Rejects } from "./rejects.ts";
import { Tally } from "./tally.ts";

/** The bytes of input in all batches together, and in one. */
const ALL_BYTES = 12 * 1024 * 1024;
const BATCH_BYTES = 4 * 1024 * 1024;

export async function load(given: LoadOptions, io: Io): Promise<number> {
  const tally = new Tally(io);
  const job = await prepare(withCopyOptions(given, io), io, tally).catch((error: unknown) => {
    throw explained(error);
  });
  if (!job) return Exit.trouble;
  const { options, ledger, rejects } = job;
  try {
    const afresh = { empties: options.truncate || options.replace, redone: [] };
    const plan = ledger ? await resume(job, ledger) : afresh;
    // Rows that may yet turn out to differ from their records must all wait for one commit.
    await (options.replace || plan.redone.length > 0
      ? replace(job, plan)
      : append(job, plan.empties));
  } catch (thrown) {
    const error = explained(thrown);
    if (!(error instanceof CommandError)) throw error;
    const status = error instanceof StatusError ? error.status : Exit.trouble;
    throw new StatusError(status, ...error.problems, ...describeStop(job));
  } finally {
    tally.print();
    await Promise.all(job.connections.map((connection) => connection.close()));
  }

  if (io.stop.aborted) for (const line of describeStop(job)) io.messages.warn(line);
  else rejects?.dropOldContent();
  const { rejected } = tally.counts;
  if (rejected === 0) return Exit.ok;
  io.messages.warn(
    rejects
      ? `set ${counted(rejected, "row")} aside in ${rejects.path}`
      : `an earlier run set ${counted(rejected, "row")} aside; give --rejects to get them again`,
  );
  return Exit.no;
}

function withCopyOptions(options: LoadOptions, io: Io): LoadOptions {
  const { encoding, hasHeader = false } = options.copyOptions ?? {};
  const skipHeader = options.skipHeader || hasHeader;
  if (io.sourceOf("headerLineCount") === "command line" && !skipHeader && !options.header)
    reject("--header-line-count needs --header or --skip-header");
  return { ...options, skipHeader, encoding: options.encoding ?? encoding };
}

/** Undefined if a signal comes first. */
async function prepare(options: LoadOptions, io: Io, tally: Tally): Promise<Job | undefined> {
  const tableName = options.table ?? reject("name the table with --table");
  const server = new Server(settleParameters(options.connection, options.dbName, io));
  const operand = io.operands[0] ?? options.file ?? STDIN_OPERAND;
  const setUp = sessionSettings(options, io);
  const first = new Connection(server, setUp);
  await first.open();
  const table = await Table.describe(first, options.schema, tableName);
  const named = options.columns && table.pick(options.columns);

  const conflicts = await Conflicts.plan(first, table, options, io);
  if (conflicts) await first.query(conflicts.setUp);
  const ledger = options.importId === undefined ? undefined : new Ledger(options.importId, table);
  if (ledger && !(await ledger.claim(first, io))) return undefined;
  setUp.push(...[conflicts?.setUp, ledger?.setUp].filter((each) => each !== undefined));

  const isNumbered = table.columns.some((each) => each.hasSequence && !named?.includes(each));
  const workers = options.replace ? 1 : (options.workers ?? (isNumbered ? 1 : 2));
  const others = Array.from({ length: workers - 1 }, () => new Connection(server, setUp));

  const input = new ByteInput(operand, { encoding: options.encoding }, io);
  const rejects = options.rejects
    ? new Rejects(options.rejects, operand, input.name, io)
    : undefined;
  await tally.show(options, input, operand === STDIN_OPERAND && (await isTerminal(0)));
  const feed = new Feed(input, options.maxRow, io);
  const batchBytes = Math.min(BATCH_BYTES, ALL_BYTES / (workers + 1));
  const columns = named ?? table.columns;
  const ignoresExtra = options.ignoreExtra || named !== undefined;
  const cutter = await openCutter({ feed, table, columns, ignoresExtra, options, io });
  const batches = new Batches(cutter, feed, options.limit || Infinity, batchBytes, options.flush);
  const writer = new Writer(table, cutter.dialect, conflicts, options);
  const connections: Job["connections"] = [first, ...others];
  return {
    options,
    io,
    inputName: input.name,
    batches,
    table,
    connections,
    writer,
    ledger,
    rejects,
    tally,
  };
}

function sessionSettings({ dateOrder }: LoadOptions, { variables }: Io): string[] {
  return [
    `set datestyle = 'ISO, ${dateOrder ?? "mdy"}'`,
    // A commit that a crash can undo would leave a hole among the rows that are said to be in.
    "select set_config('synchronous_commit', 'local', false) where current_setting('synchronous_commit') = 'off'",
    // So that the server lets go of the locks of a machine that has vanished.
    "set tcp_keepalives_idle = 30",
    "set tcp_keepalives_interval = 10",
    ...(variables.PGTZ ? [`set timezone = ${escapeLiteral(variables.PGTZ)}`] : []),
  ];
}

function explained(error: unknown): unknown {
  return error instanceof DatabaseError ? new CommandError(describeServerError(error)) : error;
}

function describeStop({ tally, table, options, ledger }: Job): string[] {
  const { counts, lastLine, isInDoubt } = tally;
  const rows = counts.rows === 1 ? "1 row is in" : `${counts.rows} rows are in`;
  if (isInDoubt) return options.replace ? [] : [`${rows} for certain`];
  if (lastLine === 0 || (options.replace && counts.rows === 0))
    return [`${rows}, and ${table.name} is as it was`];
  const resumed = ledger ? " from this run" : "";
  return [`${rows}${resumed}; the load got to the row on line ${lastLine}`];
}
