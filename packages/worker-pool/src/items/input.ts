// Decides where the items come from, and so which of the operands are the command.

import { type Io, isTerminal } from "@pipewright/cli-kit";
import type { WorkerOptions } from "../flags.ts";
import { type ItemColumns, readColumns } from "./columns.ts";
import { ItemReader } from "./item-reader.ts";
import { combineLists, type ItemList, LIST_MARK, readLists, sourceOfValues } from "./lists.ts";

const QUIET_WAIT_MS = 1000;

export interface ItemInput {
  readonly words: readonly string[];
  readonly items: ItemColumns;
  readonly hasLists: boolean;
  /** The files that it reads, where undefined is standard input. */
  readonly paths: readonly (string | undefined)[];
}

export async function openInput(
  options: WorkerOptions,
  io: Io,
  stop: AbortSignal,
): Promise<ItemInput> {
  const { argFile, colsep, header, pipe } = options;
  const reader = new ItemReader(argFile, options, io, stop);
  const start = io.operands.findIndex((word) => LIST_MARK.test(word));
  const mayHaveLists = start >= 0 && !io.hasDoubleDash && !options.xargs;
  if (!mayHaveLists || !(await areLists(io.operands.slice(start), reader, options, io))) {
    const items = await readColumns(reader, colsep, header !== undefined && !pipe, io.messages);
    return { words: io.operands, items, hasLists: false, paths: [argFile] };
  }

  const lists = readLists(io.operands.slice(start));
  const opened = [];
  for (const { path, values = [], isPaired } of lists) {
    const source =
      path === undefined ? sourceOfValues(values) : new ItemReader(path, options, io, stop);
    const columns = await readColumns(source, colsep, header !== undefined, io.messages);
    opened.push({ source: columns, isPaired });
  }
  const items = (opened.length === 1 && opened[0]?.source) || (await combineLists(opened));
  if (opened.length > 1 && items.expectedCount === 0)
    io.messages.warn("one of the lists is empty, so there is no combination to run");
  return {
    words: io.operands.slice(0, start),
    items,
    hasLists: true,
    paths: lists
      .filter(({ values }) => !values)
      .map(({ path }) => (path === "-" ? undefined : path)),
  };
}

/** Where the items come from elsewhere, ::: is a word like any other. */
async function areLists(
  words: readonly string[],
  reader: ItemReader,
  { argFile, pipe }: WorkerOptions,
  { messages }: Io,
): Promise<boolean> {
  const keepAsText = (cause: string, way: string): false => {
    messages.warn(`${words[0]} stays text, since ${cause}; ${way}, or put -- before the command`);
    return false;
  };
  if (pipe) return keepAsText("--pipe gives the jobs no items", "name a file with -a");
  if (argFile !== undefined) return keepAsText("-a gives the items", "name that file after ::::");
  const namesInput = ({ path }: ItemList): boolean => path === "-" || path === "/dev/stdin";
  if ((await isTerminal(0)) || (words.at(-1) !== "::::" && readLists(words).some(namesInput)))
    return true;

  const timer = setTimeout(
    () =>
      messages.info(
        `waiting to see if standard input has items; to use those after ${words[0]}, add </dev/null`,
      ),
    QUIET_WAIT_MS,
  );
  const hasItems = await reader.hasItems().finally(() => clearTimeout(timer));
  return !hasItems || keepAsText("standard input has items", "to use the list add </dev/null");
}
