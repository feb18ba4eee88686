// A throwaway PostgreSQL on loopback, for the tests and the benchmarks.

import { execFileSync } from "node:child_process";
import { chownSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { findPostgres, SERVER_USER } from "./find-postgres.ts";

export class Postgres {
  readonly folder = mkdtempSync(join(tmpdir(), "pipewright-pg-"));

  /** `settings` are the server's, like `fsync=off`. */
  constructor(
    readonly port: number,
    private readonly settings: readonly string[] = [],
  ) {
    if (!findPostgres()) throw new Error("there is no PostgreSQL; install the package postgresql");
    if (SERVER_USER) chownSync(this.folder, SERVER_USER.uid, SERVER_USER.gid);
    this.run("initdb", "-N", "-A", "trust", "-U", "postgres", "-E", "UTF8");
    this.start();
  }

  urlOf(database: string): string {
    return `postgres://postgres@127.0.0.1:${this.port}/${database}`;
  }

  start(): void {
    const settings = this.settings.map((setting) => `-c ${setting}`).join(" ");
    const options = `-h 127.0.0.1 -p ${this.port} -k '${this.folder}' ${settings}`;
    this.run("pg_ctl", "-w", "-l", `${this.folder}/log`, "-o", options, "start");
  }

  /** As by a crash. */
  stop(): void {
    this.run("pg_ctl", "-m", "immediate", "stop");
  }

  remove(): void {
    this.stop();
    rmSync(this.folder, { recursive: true, force: true });
  }

  private run(program: string, ...args: string[]): void {
    execFileSync(`${process.env.POSTGRES_BIN}/${program}`, ["-D", `${this.folder}/data`, ...args], {
      ...SERVER_USER,
      cwd: "/",
      env: { LC_ALL: "C", LD_LIBRARY_PATH: process.env.LD_LIBRARY_PATH },
      stdio: "pipe",
    });
  }
}
