// The package pgpass takes its file only from the environment, and reads none while PGPASSWORD is set and empty.

import { statSync } from "node:fs";
import { attempt, reject } from "@pipewright/cli-kit";
import { inHome, linesOf, readIfThere } from "./user-files.ts";

const FIELD = "((?:[^:\\\\]|\\\\.)*)";
const LINE = new RegExp(`^(?!#)${`${FIELD}:`.repeat(4)}((?:[^:\\\\]|\\\\.?)*)`);

const unescaped = (field: string): string => field.replace(/\\(.)/g, "$1");

export function findPassword(
  wanted: readonly [host: string, port: string, database: string, user: string],
  path = inHome(".pgpass"),
): string {
  const stats = attempt(() => statSync(path));
  if (stats && (!stats.isFile() || stats.mode & 0o077))
    reject(`it wants a password, and ${path} counts only as a plain file after chmod 600`);
  const entry = linesOf(readIfThere(path) ?? Buffer.of())
    .flatMap((line) => [LINE.exec(line)?.slice(1) ?? []])
    .find((fields) =>
      wanted.every((text, at) => fields[at] === "*" || unescaped(fields[at] ?? "") === text),
    );
  return (
    unescaped(entry?.[4] ?? "") ||
    reject(`it wants a password; give one in the connection, PGPASSWORD or ${path}`)
  );
}
