import { existsSync, readFileSync } from "node:fs";
import { userInfo } from "node:os";
import type { ConnectionOptions } from "node:tls";
import {
  attempt,
  choice,
  countWithin,
  describeError,
  describeNetworkError,
  reject,
} from "@pipewright/cli-kit";
import { Client, type ClientConfig, DatabaseError } from "pg";
import findPassword from "pgpass";
import type { Parameters } from "./parameters.ts";

const SOCKET_FOLDERS = ["/var/run/postgresql", "/tmp"];
const CONNECT_SECONDS = "10";
const KEEP_ALIVE_MS = 30_000;
const sslModes = choice("sslmode", [
  "disable",
  "allow",
  "prefer",
  "require",
  "verify-ca",
  "verify-full",
]);

/** Opens connections as psql would. */
export class Server {
  /** For messages. */
  readonly name: string;
  private readonly config: ClientConfig;
  /** The ways to try, in order. The one that has worked moves to the front. */
  private ways: (ConnectionOptions | false)[];

  constructor(parameters: Parameters) {
    if (!/^\d{1,5}$/.test(parameters.port ?? "1")) reject("the connection's port is not a number");
    const port = countWithin(1, 65_535).parse(parameters.port ?? "5432");
    const host =
      parameters.hostaddr ??
      parameters.host ??
      SOCKET_FOLDERS.find((folder) => existsSync(`${folder}/.s.PGSQL.${port}`)) ??
      "localhost";
    const user = parameters.user ?? attempt(() => userInfo().username) ?? "postgres";
    const server = { host, port, user, database: parameters.dbname ?? user };
    const seconds = countWithin(0, 86_400).parse(parameters.connect_timeout ?? CONNECT_SECONDS);
    this.name = `${host}:${port}`;
    this.ways = host.startsWith("/") ? [false] : waysOf(parameters);
    this.config = {
      ...server,
      password: parameters.password ?? (() => lookUpPassword(server)),
      options: parameters.options,
      application_name: parameters.application_name ?? "pg-load",
      connectionTimeoutMillis: seconds * 1000,
      keepAlive: true,
      keepAliveInitialDelayMillis: KEEP_ALIVE_MS,
      enableChannelBinding: parameters.channel_binding !== "disable",
    };
  }

  async connect(): Promise<Client> {
    let failure: unknown;
    for (const ssl of this.ways) {
      const client = new Client({ ...this.config, ssl }).on("error", () => {});
      try {
        await client.connect();
        this.ways = [ssl, ...this.ways.filter((way) => way !== ssl)];
        return client;
      } catch (error) {
        client.connection.stream.destroy();
        failure = error;
        // pg_hba.conf may allow only the other way.
        const isAboutTls =
          error instanceof DatabaseError
            ? error.code === "28000"
            : /SSL/.test(describeError(error));
        if (!isAboutTls) break;
      }
    }
    throw failure;
  }

  describeFailure(error: unknown): string {
    return `cannot connect to ${this.name}: ${describeNetworkError(error).replace("timeout expired", "timed out")}`;
  }
}

function waysOf(parameters: Parameters): (ConnectionOptions | false)[] {
  const { sslrootcert, sslcert, sslkey, host, hostaddr } = parameters;
  const usesSystem = sslrootcert === "system";
  const mode = sslModes.parse(parameters.sslmode ?? (usesSystem ? "verify-full" : "prefer"));
  if (mode === "disable") return [false];
  const ca = usesSystem ? undefined : readPem(sslrootcert);
  if (mode === "verify-ca" && !ca) reject("sslmode=verify-ca needs sslrootcert");
  const tls: ConnectionOptions = {
    ca,
    cert: readPem(sslcert),
    key: readPem(sslkey),
    rejectUnauthorized: mode.startsWith("verify") || ca !== undefined,
    ...(hostaddr && host && { servername: host }),
    ...(mode !== "verify-full" && { checkServerIdentity: () => undefined }),
  };
  return mode === "allow" ? [false, tls] : mode === "prefer" ? [tls, false] : [tls];
}

function readPem(path: string | undefined): string | undefined {
  try {
    return path && readFileSync(path, "utf8");
  } catch (error) {
    return reject(`cannot read ${path}: ${describeError(error)}`);
  }
}

async function lookUpPassword(server: {
  host: string;
  port: number;
  user: string;
  database: string;
}): Promise<string> {
  // As in libpq, a line for localhost also stands for the usual socket.
  const host = SOCKET_FOLDERS.includes(server.host) ? "localhost" : server.host;
  const found = await new Promise<string | undefined>((done) =>
    findPassword({ ...server, host }, done),
  );
  return (
    found ?? reject("it wants a password; give one in the connection, PGPASSWORD or ~/.pgpass")
  );
}
