import { CommandError, describeNetworkError } from "@pipewright/cli-kit";
import { type Client, DatabaseError, type QueryResult, type QueryResultRow } from "pg";
import { from as copyFrom } from "pg-copy-streams";
import type { Server } from "./server.ts";

/** The connection is gone or could not be made, and its transaction with it. */
export class ConnectionLost extends CommandError {}

/** SQLSTATEs after which the server hangs up. */
const HANG_UPS = /^(?:08|57P|25P0[34])/;

/** One connection, which is made when it is first needed and again after it is lost. */
export class Connection {
  private client: Client | undefined;
  private loss: unknown;

  constructor(
    private readonly server: Server,
    /** Statements for each new session. */
    private readonly setUp: readonly string[],
  ) {}

  /** Never inside a transaction, which a new session would not have. */
  async open(): Promise<void> {
    if (this.client) return;
    const client = await this.server.connect().catch((error: unknown) => {
      throw new ConnectionLost(this.server.describeFailure(error));
    });
    this.client = client.on("error", (error) => this.lose(client, error));
    await this.query(this.setUp.join(";"));
  }

  get isOpen(): boolean {
    return this.client !== undefined;
  }

  query<R extends QueryResultRow>(text: string, values?: unknown[]): Promise<QueryResult<R>> {
    return this.using((client) => client.query<R>(text, values));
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
    [this.client, this.loss] = [undefined, error];
    client?.connection.stream.destroy();
  }
}
