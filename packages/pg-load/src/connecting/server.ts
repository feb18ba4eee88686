import { userInfo } from "node:os";
import type { ConnectionOptions } from "node:tls";
import {
  attempt,
  CommandError,
  describeNetworkError,
  type Messages,
  reject,
} from "@pipewright/cli-kit";
import { Client, type ClientConfig, DatabaseError } from "pg";
import { addressesOf, type Host, hostsOf } from "./hosts.ts";
import { allowedMethods, Login } from "./login.ts";
import { type Parameters, refuseWhatCannotBeDone } from "./parameters.ts";
import { findPassword } from "./password-file.ts";
import { planTls, type TlsWays } from "./tls.ts";

/** The connection is gone or could not be made, and its transaction with it. */
export class ConnectionLost extends CommandError {}
/** After this, another host is worth a try. After a wrong password or certificate, none is. */
class Unavailable extends Error {}

interface Session {
  pid: number;
  is_standby: boolean;
  is_read_only: boolean;
}

/** pg would obey these even where the connection has turned them off, or libpq does not know them. */
const READ_BY_PG = ["PGOPTIONS", "PGREPLICATION"];
const CONNECT_SECONDS = 10;
const KEEP_ALIVE_SECONDS = 30;
const STARTING_OR_STOPPING = "57P03";
const NOT_IN_PG_HBA = "28000";
const SESSION = `select pg_backend_pid() as pid, pg_is_in_recovery() as is_standby,
  current_setting('transaction_read_only')::boolean as is_read_only`;
/** By target_session_attrs. */
const FITS: Record<string, (session: Session) => boolean> = {
  "read-write": ({ is_read_only }) => !is_read_only,
  "read-only": ({ is_read_only }) => is_read_only,
  primary: ({ is_standby }) => !is_standby,
  standby: ({ is_standby }) => is_standby,
};

/** Opens connections as psql would. All go to the host of the first, since another may lack its rows. */
export class Server {
  /** For messages. */
  name = "";
  /** A pooler stands between, so that the next transaction may get another session. */
  isPooled = false;
  private readonly config: ClientConfig & { user: string; database: string };
  private lastAddress: string | undefined;
  private lastWay = 0;

  static async plan(parameters: Parameters, messages: Messages): Promise<Server> {
    for (const name of READ_BY_PG) delete process.env[name];
    const hosts = hostsOf(parameters);
    for (const { isSocket, isGuessed } of hosts) {
      if (isSocket || isGuessed) refuseWhatCannotBeDone(parameters, "socket");
      if (!isSocket) refuseWhatCannotBeDone(parameters, "TCP");
    }
    allowedMethods(parameters);
    const needsTls = hosts.some(({ isSocket }) => !isSocket);
    return new Server(
      parameters,
      hosts,
      needsTls ? await planTls(parameters, messages) : undefined,
    );
  }

  private constructor(
    private readonly parameters: Parameters,
    private hosts: readonly Host[],
    private readonly tlsWays: TlsWays | undefined,
  ) {
    const whole = (
      key: "connect_timeout" | "keepalives" | "keepalives_idle",
    ): number | undefined => {
      if (!/^\s*[-+]?\d{1,6}\s*$/.test(parameters[key] ?? "0"))
        reject(`the connection's ${key} is not a whole number`);
      return parameters[key] === undefined ? undefined : Math.max(0, Number(parameters[key]));
    };
    const user = parameters.user ?? attempt(() => userInfo().username) ?? "postgres";
    this.config = {
      user,
      database: parameters.dbname ?? user,
      options: parameters.options,
      application_name:
        parameters.application_name ?? parameters.fallback_application_name ?? "pg-load",
      connectionTimeoutMillis: (whole("connect_timeout") ?? CONNECT_SECONDS) * 1000,
      keepAlive: whole("keepalives") !== 0,
      keepAliveInitialDelayMillis: (whole("keepalives_idle") || KEEP_ALIVE_SECONDS) * 1000,
      enableChannelBinding: parameters.channel_binding !== "disable",
    };
  }

  get description(): string {
    const { database, user } = this.config;
    return `database "${database}" on ${this.name}, as ${user}${this.isPooled ? ", through a pooler" : ""}`;
  }

  async connect(): Promise<Client> {
    const { target_session_attrs: target = "any" } = this.parameters;
    const failures = new Map<string, string>();
    rounds: for (const wanted of target === "prefer-standby" ? ["standby", "any"] : [target]) {
      for (const host of this.hosts) {
        const name = `${host.place}:${host.port}`;
        try {
          const client = await this.tryHost(host, wanted);
          [this.hosts, this.name] = [[host], name];
          return client;
        } catch (error) {
          failures.set(name, `cannot connect to ${name}: ${describeFailure(error)}`);
          if (!(error instanceof Unavailable)) break rounds;
        }
      }
    }
    throw new ConnectionLost(...failures.values());
  }

  private async tryHost(host: Host, wanted: string): Promise<Client> {
    const addresses = await addressesOf(host, this.parameters).catch((error: unknown) => {
      throw new Unavailable(describeFailure(error));
    });
    addresses.sort((a, b) => Number(b === this.lastAddress) - Number(a === this.lastAddress));
    let failure: unknown;
    for (const address of addresses) {
      try {
        const client = await this.tryAddress(host, address, wanted);
        this.lastAddress = address;
        return client;
      } catch (error) {
        if (!(error instanceof Unavailable)) throw error;
        failure = error;
      }
    }
    throw failure;
  }

  private async tryAddress(host: Host, address: string, wanted: string): Promise<Client> {
    const ways = [...((!host.isSocket && this.tlsWays?.(host.name)) || [false as const]).entries()];
    let failure: unknown;
    for (const [index, tls] of this.lastWay > 0 ? ways.reverse() : ways) {
      const client = await this.logIn(host, address, tls, wanted).catch((error: unknown) => {
        // pg_hba.conf may allow only the other way.
        const isFinal = error instanceof DatabaseError && error.code !== NOT_IN_PG_HBA;
        if (isFinal || error instanceof Unavailable || error instanceof CommandError) throw error;
        failure = error;
      });
      if (!client) continue;
      this.lastWay = index;
      return client;
    }
    throw failure;
  }

  private async logIn(
    { passfileNames, port }: Host,
    address: string,
    ssl: ConnectionOptions | false,
    wanted: string,
  ): Promise<Client> {
    const { parameters, config } = this;
    const login = new Login(parameters, Boolean(ssl));
    const password = (): string => {
      login.checkRequest();
      const { database, user } = config;
      return (
        parameters.password ??
        findPassword([passfileNames, [`${port}`], [database], [user]], parameters.passfile)
      );
    };
    const sslnegotiation = (ssl && parameters.sslnegotiation) || "postgres";
    const client = new Client({ ...config, host: address, port, password, ssl, sslnegotiation });
    let namedPid: number | undefined;
    client.on("error", () => {});
    client.connection.on("backendKeyData", ({ processID }: { processID: number }) => {
      namedPid = processID;
    });
    login.follow(client);
    try {
      await client.connect();
      login.checkResult();
      const [session] = (await client.query<Session>(SESSION)).rows;
      if (session && FITS[wanted]?.(session) === false)
        throw new Unavailable(`it does not fit target_session_attrs=${wanted}`);
      // A pooler makes the number up, since it stands for many sessions.
      this.isPooled = session?.pid !== namedPid;
      return client;
    } catch (error) {
      client.connection.stream.destroy();
      throw isOutOfReach(error) ? new Unavailable(describeFailure(error)) : error;
    }
  }
}

function isOutOfReach(error: unknown): boolean {
  if (error instanceof DatabaseError) return error.code === STARTING_OR_STOPPING;
  const { syscall, message } = error as NodeJS.ErrnoException;
  return syscall === "connect" || message === "timeout expired";
}

function describeFailure(error: unknown): string {
  return describeNetworkError(error).replace("timeout expired", "timed out");
}
