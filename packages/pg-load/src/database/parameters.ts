// libpq's connection parameters. pg reads no key=value strings, and gives sslmode another meaning.
// No value is repeated in a message, since a slip can put the password anywhere.

import { decodeCredential, type Io, listChoices, reject } from "@pipewright/cli-kit";

/** Each with the variable that stands in for it. */
const VARIABLES = {
  host: "PGHOST",
  hostaddr: "PGHOSTADDR",
  port: "PGPORT",
  dbname: "PGDATABASE",
  user: "PGUSER",
  password: "PGPASSWORD",
  options: "PGOPTIONS",
  application_name: "PGAPPNAME",
  connect_timeout: "PGCONNECT_TIMEOUT",
  channel_binding: "PGCHANNELBINDING",
  sslmode: "PGSSLMODE",
  sslcert: "PGSSLCERT",
  sslkey: "PGSSLKEY",
  sslrootcert: "PGSSLROOTCERT",
} as const;
/** These change nothing here. */
const IGNORED = /^(?:keepalives\w*|client_encoding|gssencmode|target_session_attrs|sslsni)$/;

export type Parameters = Partial<Record<keyof typeof VARIABLES, string>>;

const URL_FORM =
  /^postgres(?:ql)?:\/\/(?:([^:/?]*)(?::(.*))?@)?(?:\[([^\]]+)\]|([^:/?@]*))(?::(\d*))?(?:\/([^?]*))?(?:\?(.*))?$/is;
const PAIR = /\s*(\w+)\s*=\s*(?:'((?:[^'\\]|\\.)*)'|((?:[^\s'\\]|\\.)(?:[^\s\\]|\\.)*|$))\s*/gsy;

export function settleParameters(
  connection: string | undefined,
  dbName: string | undefined,
  { variables }: Pick<Io, "variables">,
): Parameters {
  const text = (connection ?? variables.DATABASE_URL ?? "").trim();
  if (!text && variables.PGSERVICE) reject("PGSERVICE is not read; give --connection");
  const parameters: Parameters = {};
  const inherited = Object.entries(VARIABLES).map(([key, name]) => [key, variables[name]] as const);
  for (const [key, value] of [...inherited, ...pairsOf(text), ["dbname", dbName] as const]) {
    if (Object.hasOwn(VARIABLES, key)) {
      if (value) parameters[key as keyof Parameters] = value;
    } else if (!IGNORED.test(key))
      reject(`the connection has an unknown parameter; use ${listChoices(Object.keys(VARIABLES))}`);
  }
  if (parameters.host?.includes(",")) reject("the connection names several hosts; give one");
  return parameters;
}

function pairsOf(text: string): (readonly [key: string, value: string])[] {
  if (/^[\w.-]+$/.test(text)) return [["dbname", text]];
  // An @ after the ? belongs to a parameter, if the URL can be read that way.
  const [, base = "", query] = /^([^?]*)(?:\?(\w+=.*))?$/s.exec(text) ?? [];
  const url = URL_FORM.exec(base) ?? URL_FORM.exec(text);
  if (url) {
    const [, user, password, address, host = address, port, dbname, ownQuery = query] = url;
    const more =
      ownQuery
        ?.split("&")
        .filter(Boolean)
        .map((pair) => pair.split(/=(.*)/s)) ?? [];
    return [...Object.entries({ user, password, host, port, dbname }), ...more].map(
      ([key = "", value = ""]) => [key, decodeCredential(value)],
    );
  }
  const pairs = [...text.matchAll(PAIR)];
  if (pairs.map(([whole]) => whole).join("") !== text)
    reject(
      'write the connection like postgres://USER:PASSWORD@HOST:PORT/DATABASE, or "host=HOST user=USER dbname=DATABASE"',
    );
  return pairs.map(([, key = "", quoted, bare = ""]) => [
    key,
    (quoted ?? bare).replace(/\\(.)/gs, "$1"),
  ]);
}
