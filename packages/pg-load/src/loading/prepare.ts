import { type Io, isTerminal, reject } from "@pipewright/cli-kit";
import { STDIN_OPERAND } from "@pipewright/sources";
import { Connection } from "../connecting/connection.ts";
import { resolveParameters } from "../connecting/resolve.ts";
import { Server } from "../connecting/server.ts";
import { dateOrderOf, localSettings } from "../connecting/session-settings.ts";
import { Table } from "../database/table.ts";
import type { LoadOptions } from "../flags.ts";
import { Batches } from "../reading/batches.ts";
import { openReader } from "../reading/format.ts";
import { Mapping } from "../reading/mapping.ts";
import { UnreadBytes } from "../reading/unread-bytes.ts";
import { Conflicts } from "../writing/conflicts.ts";
import { ImportLock } from "../writing/import-lock.ts";
import { ImportRecords } from "../writing/import-records.ts";
import { Writer } from "../writing/writer.ts";
import type { LoadContext } from "./context.ts";
import { LoadProgress } from "./progress.ts";
import { Rejects } from "./rejects.ts";

/** The bytes of input in all batches together, and in one. */
const ALL_BYTES = 12 * 1024 * 1024;
const BATCH_BYTES = 4 * 1024 * 1024;

/** Connects, and reads the table's description and the input's head. Undefined if a signal comes first. */
export async function prepare(given: LoadOptions, io: Io): Promise<LoadContext | undefined> {
  const progress = new LoadProgress(io);
  const tableName = given.table ?? reject("name the table with --table");
  const parameters = resolveParameters(given, io);
  const options = { ...given, dateOrder: given.dateOrder ?? dateOrderOf(parameters, io.variables) };
  const server = await Server.plan(parameters, io.messages);
  const preamble = localSettings(options.dateOrder, io.variables);
  const first = new Connection(server, preamble);
  await first.begin();
  const table = await Table.describe(first, options.schema, tableName);
  const conflicts = await Conflicts.plan(first, table, options, io.messages);
  await first.end("rollback");
  const mapping = new Mapping(table, options);

  const isNumbered = table.columns.some(
    (column) => column.hasSequence && !(options.columns && mapping.columns.includes(column)),
  );
  const workers = options.replace ? 1 : (options.workers ?? (isNumbered ? 1 : 2));
  const others = Array.from({ length: workers - 1 }, () => new Connection(server, preamble));
  const connections: LoadContext["connections"] = [first, ...others];
  if (options.verbose) io.messages.info(`loading ${table.quoted} in ${server.description}`);

  const records =
    options.importId === undefined ? undefined : new ImportRecords(options.importId, table);
  const lock = records && new ImportLock(records.id, table, first);
  if (lock) {
    if (!(await lock.claim(io))) return undefined;
    lock.giveWayTo(connections);
    preamble.push(lock.statement);
    await first.open();
    await records.createTable(first);
  }

  const operand = io.operands[0] ?? options.file ?? STDIN_OPERAND;
  const feed = new UnreadBytes(operand, options, parameters.client_encoding, io);
  const inputName = feed.input.name;
  const rejects = options.rejects
    ? new Rejects(options.rejects, operand, inputName, io)
    : undefined;
  await progress.show(options, feed.input, operand === STDIN_OPERAND && (await isTerminal(0)));
  const reader = await openReader({ feed, table, mapping, options, io }, conflicts);
  const batchBytes = Math.min(BATCH_BYTES, ALL_BYTES / (workers + 1));
  const batches = new Batches(reader, feed, options.limit || Infinity, batchBytes, options.flush);
  const writer = new Writer(table, reader.dialect, conflicts, options);
  return {
    options,
    io,
    inputName,
    batches,
    table,
    connections,
    writer,
    records,
    lock,
    rejects,
    progress,
  };
}
