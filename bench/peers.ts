// Commands that run the other tools, for a shell in the folder of the workloads.

import { quote } from "@pipewright/cli-kit";

export function ripgrep(pattern: string, ...rest: string[]): string {
  return ["rg", quote(pattern), ...rest].join(" ");
}

const DUCKDB_SCRIPT = `import { DuckDBInstance } from "@duckdb/node-api";
  const database = await (await DuckDBInstance.create()).connect();
  for (const row of (await database.runAndReadAll(process.argv[1])).getRowsJson()) console.log(row.join());`;

/** Naming the columns spares DuckDB its sampling, and the keys that the query does not need. */
export function duckdb(select: string, file: string, columns: string, rest: string): string {
  const query = `select ${select} from read_ndjson('${file}', columns = {${columns}}) ${rest}`;
  return `node --input-type=module -e ${quote(DUCKDB_SCRIPT)} ${quote(query)}`;
}

export function countColumn(file: string): string {
  return `mawk '{ n[$2]++ } END { for (word in n) print word, n[word] }' ${file}`;
}

export function printAsJson(file: string): string {
  return `mawk '{ printf "{\\"first\\":\\"%s\\",\\"text\\":\\"%s\\"}\\n", $1, $0 }' ${file}`;
}
