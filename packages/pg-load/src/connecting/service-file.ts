import { existsSync } from "node:fs";
import { reject } from "@pipewright/cli-kit";
import { type Pair, type Parameters, parametersOf } from "./parameters.ts";
import { decodeLines, inHome, readIfThere } from "./user-files.ts";

/** Each build of libpq knows one: Debian's, PostgreSQL's RPMs, Alpine's, Red Hat's, and one from source. */
const SYSTEM_FOLDERS = [
  "/etc/postgresql-common",
  "/etc/sysconfig/pgsql",
  "/etc/postgresql",
  "/etc",
  "/usr/local/pgsql/etc",
];

export function readService(name: string, variables: NodeJS.Dict<string>): Parameters {
  const { PGSERVICEFILE, PGSYSCONFDIR } = variables;
  if (PGSERVICEFILE && !existsSync(PGSERVICEFILE))
    reject(`PGSERVICEFILE names ${PGSERVICEFILE}, which does not exist`);
  const own = PGSERVICEFILE || inHome(".pg_service.conf");
  const folders = PGSYSCONFDIR ? [PGSYSCONFDIR] : SYSTEM_FOLDERS;
  for (const path of [own, ...folders.map((folder) => `${folder}/pg_service.conf`)]) {
    const bytes = readIfThere(path);
    const pairs = bytes && readSection(decodeLines(bytes), name, path);
    // Here the first line with a key counts.
    if (pairs) return parametersOf(pairs.reverse(), `the service "${name}" in ${path}`);
  }
  return reject(`the service "${name}" is neither in ${own} nor in the system's pg_service.conf`);
}

function readSection(lines: readonly string[], name: string, path: string): Pair[] | undefined {
  const start = lines.findIndex((line) => line.trim().startsWith(`[${name}]`));
  if (start < 0) return undefined;
  const pairs: Pair[] = [];
  for (let index = start + 1; index < lines.length; index++) {
    const line = lines[index]?.trim() ?? "";
    if (line.startsWith("[")) break;
    if (line === "" || line.startsWith("#")) continue;
    const refuse = (problem: string): never => reject(`${path}: line ${index + 1}: ${problem}`);
    if (line.startsWith("ldap")) refuse("a service cannot be looked up by LDAP; list it here");
    const [, key = "", value = ""] =
      /^(\w+)=(.*)$/s.exec(line) ?? refuse("write it like host=db1, with no space around the =");
    if (key === "service") refuse("one service cannot name another");
    pairs.push([key, value]);
  }
  return pairs;
}
