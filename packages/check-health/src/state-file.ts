// The file of --state. docs/formats.md describes its format.

import { accessSync, constants, readFileSync } from "node:fs";
import { dirname } from "node:path";
import {
  describeError,
  errorCode,
  FileLock,
  type Io,
  isExpected,
  isObject,
  parseJsonObject,
  reject,
  replaceFile,
} from "@pipewright/cli-kit";
import { type CheckState, NEW_CHECK, type StoredCheck } from "./check-state.ts";

const VERSION = 1;

export class StateFile {
  private readonly known: Map<string, StoredCheck>;
  /** What has changed since the last save. */
  private changes = new Map<string, StoredCheck>();
  private saving: Promise<void> = Promise.resolve();

  constructor(
    private readonly path: string,
    private readonly io: Io,
  ) {
    try {
      accessSync(dirname(path), constants.W_OK);
    } catch (error) {
      reject(`cannot write the state ${path}: ${describeError(error)}`);
    }
    this.known = this.load();
  }

  storedCheck(name: string): StoredCheck | undefined {
    return this.known.get(name);
  }

  /** Call this once the check's record is in the output. */
  note({ check, stored }: CheckState): void {
    if (isSame(stored, this.known.get(check.name))) return;
    if (this.changes.size === 0) this.saving = this.saving.then(() => this.save());
    for (const map of [this.known, this.changes]) map.set(check.name, { ...stored });
  }

  close(): Promise<void> {
    return this.saving;
  }

  /** Only after the output is written, so that a change is told again rather than never. */
  private async save(): Promise<void> {
    const { path, io } = this;
    let lock: FileLock | undefined;
    let changes = new Map<string, StoredCheck>();
    try {
      // Runs with other checks may share the file.
      lock = await FileLock.take(`${path}.lock`).finally(() => {
        [changes, this.changes] = [this.changes, new Map()];
      });
      await io.out.flush();
      const all = [...new Map([...this.load(), ...changes])].filter(
        ([, stored]) => !isSame(stored),
      );
      replaceFile(
        path,
        `${JSON.stringify({ version: VERSION, checks: Object.fromEntries(all) })}\n`,
      );
    } catch (error) {
      if (io.out.hasFailed) return;
      if (!isExpected(error)) throw error;
      io.messages.error(`cannot write the state ${path}: ${describeError(error)}`);
    } finally {
      lock?.release();
    }
  }

  private load(): Map<string, StoredCheck> {
    const { path } = this;
    let text = "";
    try {
      text = readFileSync(path, "utf8");
    } catch (error) {
      if (errorCode(error) !== "ENOENT")
        reject(`cannot read the state ${path}: ${describeError(error)}`);
    }
    if (text.trim() === "") return new Map();
    const { version, checks } = parseJsonObject(text) ?? {};
    if (Number(version) > VERSION && checks)
      reject(
        `the state ${path} has format ${version}, from a newer pipewright; upgrade, or use another file`,
      );
    const refuse = (): never =>
      reject(`${path} is no state of check-health; name another file, or remove it`);
    const entries = version === VERSION && isObject(checks) ? Object.entries(checks) : refuse();
    return new Map(
      entries.map(([name, stored]) => [name, isStoredCheck(stored) ? stored : refuse()]),
    );
  }
}

function isSame(one: StoredCheck, other = NEW_CHECK): boolean {
  return (Object.keys(NEW_CHECK) as (keyof StoredCheck)[]).every((key) => one[key] === other[key]);
}

function isStoredCheck(value: unknown): value is StoredCheck {
  return (
    isObject(value) &&
    Object.entries(NEW_CHECK).every(([key, usual]) => typeof value[key] === typeof usual)
  );
}
