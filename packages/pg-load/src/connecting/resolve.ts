import { type Io, reject } from "@pipewright/cli-kit";
import type { LoadOptions } from "../flags.ts";
import { readConnectionString } from "./connection-string.ts";
import {
  checkParameters,
  type Parameters,
  parametersInVariables,
  parametersOf,
} from "./parameters.ts";
import { readService } from "./service-file.ts";

type ConnectionOptions = Partial<
  Pick<LoadOptions, "connection" | "dbName" | "truncate" | "replace">
>;

/** As in libpq, the connection counts for more than its service, and that for more than the variables. */
export function resolveParameters(
  { connection, dbName, truncate, replace }: ConnectionOptions,
  { variables, messages }: Pick<Io, "variables" | "messages">,
): Parameters {
  const text = (connection ?? variables.DATABASE_URL ?? "").trim();
  const own = parametersOf(readConnectionString(text), "the connection");
  const inherited = parametersInVariables(variables);
  const name = own.service ?? inherited.service;
  const service = name ? readService(name, variables) : {};

  // psql does not know DATABASE_URL, so by itself it would go to the service.
  const disputed = (["host", "hostaddr", "port", "dbname"] as const).find(
    (key) => own[key] && service[key] && own[key] !== service[key] && !(key === "dbname" && dbName),
  );
  if (disputed && connection === undefined && !own.service) {
    const problem = `DATABASE_URL and PGSERVICE differ in their ${disputed}`;
    if (truncate || replace) reject(`${problem}; unset one, or give --connection`);
    messages.warn(`${problem}, and DATABASE_URL counts`);
  }
  return checkParameters({ ...inherited, ...service, ...own, ...(dbName && { dbname: dbName }) });
}
