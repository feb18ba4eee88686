import type { Io } from "@pipewright/cli-kit";
import type { Connection } from "../connecting/connection.ts";
import type { Table } from "../database/table.ts";
import type { LoadOptions } from "../flags.ts";
import type { Batches } from "../reading/batches.ts";
import { type Batch, dataRowsIn } from "../reading/rows.ts";
import type { ImportLock } from "../writing/import-lock.ts";
import { type BatchRecord, type ImportRecords, RowHash } from "../writing/import-records.ts";
import type { Writer } from "../writing/writer.ts";
import type { LoadProgress, RowCounts } from "./progress.ts";
import type { BadRow, Rejects } from "./rejects.ts";

/** All that a load works with. */
export interface LoadContext {
  readonly options: LoadOptions;
  readonly io: Io;
  readonly inputName: string;
  readonly batches: Batches;
  readonly table: Table;
  /** One for each worker. */
  readonly connections: readonly [Connection, ...Connection[]];
  readonly writer: Writer;
  readonly records: ImportRecords | undefined;
  readonly lock: ImportLock | undefined;
  readonly rejects: Rejects | undefined;
  readonly progress: LoadProgress;
}

/** What became of a batch in its transaction. */
export interface BatchResult {
  readonly taken: number;
  readonly badRows: readonly BadRow[];
}

export function countsOf(batch: Batch, { taken, badRows }: BatchResult): RowCounts {
  const rejected = badRows.length;
  return { rows: taken, skipped: dataRowsIn(batch) - taken - rejected, rejected };
}

export function startHash({ batches }: LoadContext): RowHash {
  return new RowHash(batches.reader.header, batches.feed.input.endsInCr);
}

export function recordOf(
  batch: Batch,
  { badRows }: BatchResult,
  emptied: boolean,
  context: LoadContext,
): BatchRecord {
  const hash = startHash(context).add(batch.parts).digest();
  const rejected = badRows.map(({ index }) => index);
  return { start: batch.start, count: batch.count, hash, rejected, emptied };
}

export function lineRangeOf({ parts }: Batch): [first: number, last: number] {
  const last = parts.at(-1);
  return [parts[0]?.line ?? 0, last ? last.line + last.count - 1 : 0];
}

export async function* remainingBatches({ batches, options }: LoadContext): AsyncGenerator<Batch> {
  for (;;) {
    const batch = await batches.take(options.batchSize);
    if (!batch) return;
    yield batch;
  }
}

export function tellOfBatch(batch: Batch, { options, io }: LoadContext): void {
  if (options.verbose) io.messages.info(`wrote lines ${lineRangeOf(batch).join(" to ")}`);
}
