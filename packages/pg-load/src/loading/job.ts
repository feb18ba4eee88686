import type { Io } from "@pipewright/cli-kit";
import type { Connection } from "../database/connection.ts";
import { addToHash, type Entry, type Ledger, startHash } from "../database/ledger.ts";
import type { Table } from "../database/table.ts";
import type { Writer } from "../database/writer.ts";
import type { LoadOptions } from "../flags.ts";
import type { Batches } from "../reading/batches.ts";
import type { Batch } from "../reading/rows.ts";
import type { BadRow, Rejects } from "../rejects.ts";
import type { Counts, Tally } from "../tally.ts";

/** All that a load works with. */
export interface Job {
  readonly options: LoadOptions;
  readonly io: Io;
  readonly inputName: string;
  readonly batches: Batches;
  readonly table: Table;
  /** One for each worker. */
  readonly connections: readonly [Connection, ...Connection[]];
  readonly writer: Writer;
  readonly ledger: Ledger | undefined;
  readonly rejects: Rejects | undefined;
  readonly tally: Tally;
}

/** What became of a batch in its transaction. */
export interface Written {
  readonly taken: number;
  readonly badRows: readonly BadRow[];
}

export function countsOf({ count }: Batch, { taken, badRows }: Written): Counts {
  return { rows: taken, skipped: count - taken - badRows.length, rejected: badRows.length };
}

export function entryOf(batch: Batch, { badRows }: Written, emptied: boolean, job: Job): Entry {
  const hash = addToHash(startHash(job.batches.cutter.header), batch.parts).digest("hex");
  const rejected = badRows.map(({ index }) => index);
  return { start: batch.start, count: batch.count, hash, rejected, emptied };
}

export function linesOf({ parts }: Batch): [first: number, last: number] {
  const last = parts.at(-1);
  return [parts[0]?.line ?? 0, last ? last.line + last.count - 1 : 0];
}

export async function* remainingBatches({ batches, options }: Job): AsyncGenerator<Batch> {
  for (;;) {
    const batch = await batches.take(options.batchSize);
    if (!batch) return;
    yield batch;
  }
}
