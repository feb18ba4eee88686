// Every connection parameter of libpq 18, and what becomes of it. No value is repeated in a message,
// since a slip can put the password anywhere.

import { listChoices, reject, suggest } from "@pipewright/cli-kit";

interface ParameterRule {
  /** It stands in for the parameter. */
  readonly variable?: string;
  /** All that it may be. */
  readonly values?: readonly string[];
  /** The values that ask for what we cannot do, and where that matters. */
  readonly refused?: readonly [values: RegExp, on: Transport | "any", cause: string];
}

type Transport = "socket" | "TCP";

const TLS_VERSIONS = ["TLSv1", "TLSv1.1", "TLSv1.2", "TLSv1.3"] as const;

const OBEYED = {
  host: { variable: "PGHOST", refused: [/(?:^|,)@/, "any", "abstract sockets cannot be used"] },
  hostaddr: { variable: "PGHOSTADDR" },
  port: { variable: "PGPORT" },
  dbname: { variable: "PGDATABASE" },
  user: { variable: "PGUSER" },
  password: { variable: "PGPASSWORD" },
  passfile: { variable: "PGPASSFILE" },
  service: { variable: "PGSERVICE" },
  options: { variable: "PGOPTIONS" },
  application_name: { variable: "PGAPPNAME" },
  fallback_application_name: {},
  client_encoding: { variable: "PGCLIENTENCODING" },
  connect_timeout: { variable: "PGCONNECT_TIMEOUT" },
  keepalives: {},
  keepalives_idle: {},
  target_session_attrs: {
    variable: "PGTARGETSESSIONATTRS",
    values: ["any", "read-write", "read-only", "primary", "standby", "prefer-standby"],
  },
  load_balance_hosts: { variable: "PGLOADBALANCEHOSTS", values: ["disable", "random"] },
  channel_binding: { variable: "PGCHANNELBINDING", values: ["disable", "prefer", "require"] },
  require_auth: { variable: "PGREQUIREAUTH" },
  sslmode: {
    variable: "PGSSLMODE",
    values: ["disable", "allow", "prefer", "require", "verify-ca", "verify-full"],
  },
  sslnegotiation: { variable: "PGSSLNEGOTIATION", values: ["postgres", "direct"] },
  sslcert: { variable: "PGSSLCERT" },
  sslkey: { variable: "PGSSLKEY" },
  sslpassword: {},
  sslcertmode: { variable: "PGSSLCERTMODE", values: ["disable", "allow", "require"] },
  sslrootcert: { variable: "PGSSLROOTCERT" },
  sslcrl: { variable: "PGSSLCRL" },
  sslcrldir: { variable: "PGSSLCRLDIR" },
  sslsni: { variable: "PGSSLSNI" },
  ssl_min_protocol_version: { variable: "PGSSLMINPROTOCOLVERSION", values: TLS_VERSIONS },
  ssl_max_protocol_version: { variable: "PGSSLMAXPROTOCOLVERSION", values: TLS_VERSIONS },
  gssencmode: {
    variable: "PGGSSENCMODE",
    values: ["disable", "prefer", "require"],
    refused: [/require/, "TCP", "GSSAPI cannot be used; ask for sslmode=verify-full in its place"],
  },
  requirepeer: {
    variable: "PGREQUIREPEER",
    refused: [/./, "socket", "the user of a socket's server cannot be checked"],
  },
  replication: {
    refused: [/^(?!(?:false|off|no|0)$)./i, "any", "such a connection cannot load rows"],
  },
} as const satisfies Record<string, ParameterRule>;

/** They change neither where the rows go nor how safely. A login that needs one of them fails. */
const PASSED_OVER =
  `keepalives_interval keepalives_count tcp_user_timeout sslcompression sslkeylogfile
  min_protocol_version max_protocol_version krbsrvname gsslib gssdelegation scram_client_key
  scram_server_key oauth_issuer oauth_client_id oauth_client_secret oauth_scope`.split(/\s+/);

type ParameterName = keyof typeof OBEYED;
type ParameterValue<R> = R extends { values: readonly (infer V)[] } ? V : string;
/** An empty value hides a variable, and then means the default. */
export type Parameters = { [K in ParameterName]?: ParameterValue<(typeof OBEYED)[K]> };
export type Pair = readonly [key: string, value: string];

const RULES = Object.entries(OBEYED) as [ParameterName, ParameterRule][];

/** The last pair with a key counts. `source` is for a message. */
export function parametersOf(pairs: readonly Pair[], source: string): Parameters {
  const known = pairs.flatMap(([key, value]): Pair[] => {
    if (key === "requiressl") return [["sslmode", value.startsWith("1") ? "require" : "prefer"]];
    const [, rule] = RULES.find(([name]) => name === key) ?? [];
    // An empty sslmode must not hide a strict PGSSLMODE.
    if (rule) return value || !rule.values ? [[key, value]] : [];
    if (PASSED_OVER.includes(key)) return [];
    const hint = suggest(key, Object.keys(OBEYED)) || "; psql would refuse it too";
    return reject(`${source} has an unknown parameter${hint}`);
  });
  return Object.fromEntries(known);
}

export function parametersInVariables(variables: NodeJS.Dict<string>): Parameters {
  const pairs = RULES.flatMap(([key, { variable = "" }]): Pair[] =>
    variables[variable] ? [[key, variables[variable]]] : [],
  );
  const { PGREQUIRESSL = "" } = variables;
  const older: Pair[] = PGREQUIRESSL.startsWith("1") ? [["sslmode", "require"]] : [];
  return Object.fromEntries([...older, ...pairs]);
}

/** Gives them without the empty ones, and with each value spelt as the table has it. */
export function checkParameters(parameters: Parameters): Parameters {
  const pairs = RULES.flatMap(([key, rule]): Pair[] => {
    const given = parameters[key];
    if (!given) return [];
    const { values = [given] } = rule;
    const value = values.find((each) => each.toLowerCase() === given.toLowerCase());
    return [[key, value ?? reject(`${nameOf(key, rule)} must be ${listChoices(values)}`)]];
  });
  return Object.fromEntries(pairs);
}

export function refuseWhatCannotBeDone(parameters: Parameters, transport: Transport): void {
  for (const [key, rule] of RULES) {
    const [values, on, cause] = rule.refused ?? [];
    if ((on === "any" || on === transport) && values?.test(parameters[key] ?? ""))
      reject(`cannot obey ${nameOf(key, rule)}: ${cause}`);
  }
}

function nameOf(key: string, { variable }: ParameterRule): string {
  return `the connection's ${key}${variable ? ` (or ${variable})` : ""}`;
}
