import { type Io, reject } from "@pipewright/cli-kit";
import { type Column, foldName, type Table } from "../database/table.ts";
import type { LoadOptions } from "../flags.ts";
import type { UnreadBytes } from "./unread-bytes.ts";

/** All that a reader starts from. */
export interface ReaderContext {
  readonly feed: UnreadBytes;
  readonly table: Table;
  readonly mapping: Mapping;
  readonly options: LoadOptions;
  readonly io: Io;
}

/** Which column a name of the input stands for. */
export class Mapping {
  /** Those of --columns, in its order, or else all. The one of --rest is not among them. */
  readonly columns: readonly Column[];
  readonly rest: Column | undefined;
  /** A name that stands for none of the columns is no error. */
  readonly allowsExtra: boolean;
  private readonly renamed = new Map<string, Column>();

  constructor(
    private readonly table: Table,
    { columns, columnMapping = [], rest, ignoreExtra }: LoadOptions,
  ) {
    [this.rest] = rest === undefined ? [] : table.pick([rest]);
    if (this.rest && this.rest.kind !== "json")
      reject(`--rest needs a column of jsonb or json, and ${this.rest.name} is ${this.rest.type}`);
    this.columns = (columns ? table.pick(columns) : table.columns).filter(
      (column) => column !== this.rest,
    );
    this.allowsExtra = ignoreExtra || columns !== undefined || rest !== undefined;
    for (const [from, to] of columnMapping)
      for (const column of table.pick([to]))
        this.renamed.set(foldName(from), column).set(from, column);
  }

  /** It may be a column that is not loaded. */
  find(name: string): Column | undefined {
    const column =
      this.renamed.get(name) ?? this.renamed.get(foldName(name)) ?? this.table.find(name);
    return column === this.rest ? undefined : column;
  }
}
