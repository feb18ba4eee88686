import { describeNetworkError } from "@pipewright/cli-kit";
import { type Client, DatabaseError, type QueryResult, type QueryResultRow } from "pg";
import { from as copyFrom } from "pg-copy-streams";
import { ConnectionLost, type Server } from "./server.ts";

/** SQLSTATEs after which the server hangs up. */
const HANG_UPS = /^(?:08|57P|25P0[34])/;
/** A pooler that takes this long has no session to spare. */
const POOL_WAIT_MS = 1000;

/**
 * One connection, which is made when it is first needed and again after it is lost. Behind a pooler its
 * session is shared, so nothing may outlast a transaction.
 */
export class Connection {
  private client: Client | undefined;
  private loss: unknown;
  private isInTransaction = false;
  private askedAt = Infinity;

  constructor(
    readonly server: Server,
    /** Statements for the start of each transaction. */
    private readonly preamble: readonly string[],
  ) {}

  async open(): Promise<void> {
    if (this.client) return;
    const client = await this.askingForSession(this.server.connect());
    this.client = client.on("error", (error) => this.lose(client, error));
  }

  async begin(...statements: string[]): Promise<void> {
    await this.open();
    const all = ["begin isolation level read committed", ...this.preamble, ...statements];
    await this.query(all.join(";")).finally(() => {
      this.isInTransaction = this.isOpen;
    });
  }

  async end(how: "commit" | "rollback"): Promise<void> {
    await this.query(how).finally(() => {
      this.isInTransaction = false;
    });
  }

  /** Our own open transactions may be what it waits for. */
  get isStarved(): boolean {
    return this.server.isPooled && performance.now() - this.askedAt > POOL_WAIT_MS;
  }

  get isOpen(): boolean {
    return this.client !== undefined;
  }

  query<R extends QueryResultRow>(text: string, values?: unknown[]): Promise<QueryResult<R>> {
    const asking = this.using((client) => client.query<R>(text, values));
    return this.isInTransaction ? asking : this.askingForSession(asking);
  }

  /** Resolves to the rows that the server counted. */
  copy(statement: string, data: readonly Buffer[]): Promise<number> {
    return this.using(
      (client) =>
        new Promise((resolve, fail) => {
          const stream = client.query(copyFrom(statement));
          const socket = client.connection.stream;
          let hasFailed = false;
          stream.on("finish", () => resolve(stream.rowCount));
          stream.on("error", (error) => {
            hasFailed = true;
            fail(error);
          });
          // pg-copy-streams throws out of reach if it goes on after the server's error.
          const send = (index: number): void => {
            if (hasFailed) return;
            if (index >= data.length) return void stream.end();
            // In one packet with its header.
            socket.cork();
            stream.write(data[index], () => send(index + 1));
            socket.uncork();
          };
          send(0);
        }),
    );
  }

  async close(): Promise<void> {
    const { client } = this;
    this.client = undefined;
    await client?.end();
  }

  private askingForSession<T>(answer: Promise<T>): Promise<T> {
    this.askedAt = performance.now();
    return answer.finally(() => {
      this.askedAt = Infinity;
    });
  }

  private async using<T>(action: (client: Client) => Promise<T>): Promise<T> {
    const { client } = this;
    try {
      if (client) return await action(client);
    } catch (error) {
      if (error instanceof DatabaseError && !HANG_UPS.test(error.code ?? "")) throw error;
      this.lose(client, error);
    }
    throw new ConnectionLost(
      `lost the connection to ${this.server.name}: ${describeNetworkError(this.loss)}`,
    );
  }

  private lose(client: Client | undefined, error: unknown): void {
    if (this.client !== client) return;
    [this.client, this.loss, this.isInTransaction] = [undefined, error, false];
    client?.connection.stream.destroy();
  }
}
