import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import {
  attempt,
  describeError,
  FileLock,
  type Io,
  isExpected,
  parseJsonObject,
  replaceFile,
  stateFolder,
} from "@pipewright/cli-kit";
import { type Alert, isAlert, mergeAlerts, VERSION } from "./alert.ts";
import type { Destination } from "./destinations/destination.ts";

const MOST_ALERTS = 100;
const FILE_NAME = /^\d{16}-[\da-f]{8}\.([a-z]+)-([\da-f]{8})\.json$/;

let lastStamp = 0;

/** The alerts that wait for one destination, a file for each. Names sort by age. */
export class AlertSpool {
  readonly folder: string;
  /** Why some alerts are only in memory. */
  problem: string | undefined;
  private readonly mark: string;
  private readonly unsaved = new Map<string, Alert>();
  private readonly unreadable = new Set<string>();

  /**
   * The usual folder serves all of a user's pipelines, so an alert there goes only where it was meant
   * to. One that is `named` serves one pipeline, whose alerts follow when its URL is put right.
   */
  constructor(
    private readonly destination: Destination,
    private readonly named: string | undefined,
    private readonly redact: (text: string) => string,
    private readonly io: Io,
  ) {
    this.folder = resolve(named ?? join(stateFolder(io.variables), "spool"));
    this.mark = createHash("sha256").update(destination.identity).digest("hex").slice(0, 8);
  }

  get unsavedCount(): number {
    return this.unsaved.size;
  }

  /** Oldest first. */
  names(): string[] {
    const stored = this.ofThisKind().filter(
      (name) => this.isOurs(name) && !this.unreadable.has(name),
    );
    return [...new Set([...stored, ...this.unsaved.keys()])].sort();
  }

  countForOthers(): number {
    return this.ofThisKind().filter((name) => !this.isOurs(name)).length;
  }

  add(alert: Alert): void {
    lastStamp = Math.max(
      lastStamp + 1,
      Math.floor((performance.timeOrigin + performance.now()) * 1000),
    );
    this.save(
      `${lastStamp}-${alert.id.slice(0, 8)}.${this.destination.kind}-${this.mark}.json`,
      alert,
    );
  }

  /** A full disk is just when alerts matter, so one that cannot be written is still sent. */
  save(name: string, alert: Alert): void {
    const items = alert.items.map((item) => ({ ...item, text: this.redact(item.text) }));
    const clean = { ...alert, subject: alert.subject && this.redact(alert.subject), items };
    try {
      mkdirSync(this.folder, { recursive: true, mode: 0o700 });
      replaceFile(join(this.folder, name), `${JSON.stringify(clean)}\n`, 0o600);
      this.unsaved.delete(name);
    } catch (error) {
      if (!isExpected(error)) throw error;
      this.problem = `cannot write to the spool ${this.folder}: ${describeError(error)}`;
      this.io.messages.warnOnce("spool", `${this.problem}; give --spool`);
      this.unsaved.set(name, clean);
    }
  }

  /** Undefined if it has gone, or cannot be read. */
  load(name: string): Alert | undefined {
    const path = join(this.folder, name);
    const text = this.unsaved.has(name) ? undefined : attempt(() => readFileSync(path, "utf8"));
    const stored = this.unsaved.get(name) ?? parseJsonObject(text ?? "");
    if (isAlert(stored)) return stored;
    this.unreadable.add(name);
    if (text === undefined || Number(stored?.version) > VERSION) {
      const cause = text === undefined ? "cannot be read" : "is from a newer pipewright";
      this.io.messages.warn(`${path} ${cause}, and is left as it is`);
    } else {
      attempt(() => renameSync(path, `${path}.damaged`));
      this.io.messages.warn(`${path} is damaged; it is kept as ${path}.damaged`);
    }
    return undefined;
  }

  remove(name: string): void {
    this.unsaved.delete(name);
    const isGone = attempt(() => rmSync(join(this.folder, name), { force: true }) ?? true);
    // On a disk that has turned read-only, it would be sent without end.
    if (!isGone) this.unreadable.add(name);
  }

  /** Merges the oldest. A crash meanwhile can count one twice, and loses none. */
  keepInBounds(): void {
    const [first, ...rest] = this.names().slice(0, 1 - MOST_ALERTS);
    if (first === undefined || rest.length === 0) return;
    const loaded = [first, ...rest].flatMap((name) => {
      const alert = this.load(name);
      return alert ? [{ name, alert }] : [];
    });
    const [oldest, ...others] = loaded;
    if (!oldest) return;
    this.save(
      oldest.name,
      others.reduce((merged, { alert }) => mergeAlerts(merged, alert), oldest.alert),
    );
    const isOnDisk = !this.unsaved.has(oldest.name);
    for (const { name } of others) {
      if (isOnDisk || this.unsaved.has(name)) this.remove(name);
      else this.unreadable.add(name);
    }
    this.io.messages.warnOnce(
      "full",
      `the spool keeps ${MOST_ALERTS} alerts for a destination, so the oldest are merged`,
    );
  }

  /** Runs `work` while no other process sends these alerts. Not at all if `stop` ends the wait. */
  async holding(stop: AbortSignal, work: () => Promise<void>): Promise<void> {
    const { kind } = this.destination;
    const path = join(this.folder, `.${this.named ? kind : `${kind}-${this.mark}`}.lock`);
    // Without a lock an alert could come twice, which is better than never.
    const lock = await FileLock.take(path, stop).catch(() => null);
    if (lock !== undefined) await work().finally(() => lock?.release());
  }

  private ofThisKind(): string[] {
    const names = attempt(() => readdirSync(this.folder)) ?? [];
    return names.filter((name) => FILE_NAME.exec(name)?.[1] === this.destination.kind);
  }

  private isOurs(name: string): boolean {
    return this.named !== undefined || FILE_NAME.exec(name)?.[2] === this.mark;
  }
}
