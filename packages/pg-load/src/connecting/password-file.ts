// The package pgpass takes its file only from the environment, and reads none while PGPASSWORD is set and empty.

import { statSync } from "node:fs";
import { attempt, reject } from "@pipewright/cli-kit";
import { decodeLines, inHome, readIfThere } from "./user-files.ts";

const FIELD = "((?:[^:\\\\]|\\\\.)*)";
const LINE = new RegExp(`^(?!#)${`${FIELD}:`.repeat(4)}((?:[^:\\\\]|\\\\.?)*)`);

const unescaped = (field: string): string => field.replace(/\\(.)/g, "$1");

/** All that a field may be. */
type Names = readonly string[];

export function findPassword(
  wanted: readonly [host: Names, port: Names, database: Names, user: Names],
  path = inHome(".pgpass"),
): string {
  const stats = attempt(() => statSync(path));
  if (stats && (!stats.isFile() || stats.mode & 0o077))
    reject(`it wants a password, and ${path} counts only as a plain file after chmod 600`);
  const entry = decodeLines(readIfThere(path) ?? Buffer.of())
    .flatMap((line) => [LINE.exec(line)?.slice(1) ?? []])
    .find((fields) =>
      wanted.every(
        (names, at) => fields[at] === "*" || names.includes(unescaped(fields[at] ?? "")),
      ),
    );
  return (
    unescaped(entry?.[4] ?? "") ||
    reject(`it wants a password; give one in the connection, PGPASSWORD or ${path}`)
  );
}
