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

  // A load that empties a table must be sure of its database.
  const warnOrRefuse = (problem: string, outcome: string, advice: string): void => {
    if (truncate || replace) reject(`${problem}; ${advice}`);
    messages.warn(`${problem}, ${outcome}`);
  };
  // psql refuses it, and it is likely to come from a variable of the shell that was never set.
  if ((own.service ?? variables.PGSERVICE) === "" && !own.dbname && !dbName)
    warnOrRefuse(
      `${own.service === "" ? "the connection's service" : "PGSERVICE"} is empty`,
      "so no service is used",
      "name a service, or leave it out",
    );
  // psql does not know DATABASE_URL, so by itself it would go to the service.
  const disputed = (["host", "hostaddr", "port", "dbname"] as const).find(
    (key) => own[key] && service[key] && own[key] !== service[key] && !(key === "dbname" && dbName),
  );
  if (disputed && connection === undefined && !own.service)
    warnOrRefuse(
      `DATABASE_URL and PGSERVICE differ in their ${disputed}`,
      "and DATABASE_URL counts",
      "unset one, or give --connection",
    );
  return checkParameters({ ...inherited, ...service, ...own, ...(dbName && { dbname: dbName }) });
}
