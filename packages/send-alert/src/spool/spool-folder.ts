import {
  lchownSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { dirname, join, resolve } from "node:path";
import {
  attempt,
  describeError,
  FileLock,
  type Io,
  isExpected,
  isObject,
  parseJsonObject,
  removeDeadDrafts,
  replaceFile,
  stateFolder,
} from "@pipewright/cli-kit";
import { type Alert, isAlert, VERSION } from "../alert/alert.ts";
import type { ConfigOrigin, SpoolAddress } from "./address.ts";

/** An `open` alert is still being gathered. A `refused` or `deferred` one goes after all others. */
export type AlertStage = "new" | "open" | "refused" | "deferred";

/** What the name of an alert's file says. */
export interface SpoolFile {
  /** A time and a part of the alert's id, by which files sort by age. */
  readonly stem: string;
  readonly kind: string;
  readonly mark: string;
  readonly stage: AlertStage;
}

export type StoredAlert = Alert & { readonly follows: ConfigOrigin };

const FILE_NAME =
  /^(\d{16}-[\da-f]{8})\.([a-z]+)-([\da-f]{8})(?:\.(open|refused|deferred))?\.json$/;

let lastStamp = 0;

export function newStem(id: string): string {
  const now = Math.floor((performance.timeOrigin + performance.now()) * 1000);
  lastStamp = Math.max(lastStamp + 1, now);
  return `${lastStamp}-${id.slice(0, 8)}`;
}

function fileName({ stem, kind, mark, stage }: SpoolFile): string {
  return `${stem}.${kind}-${mark}${stage === "new" ? "" : `.${stage}`}.json`;
}

/** The files of the spool. A full disk is just when alerts matter, so what cannot be written stays in memory. */
export class SpoolFolder {
  readonly path: string;
  /** Why some alerts are only in memory. */
  problem: string | undefined;
  private readonly unsaved = new Map<string, StoredAlert>();
  private readonly unreadable = new Set<string>();

  constructor(
    named: string | undefined,
    private readonly io: Io,
  ) {
    this.path = resolve(named ?? join(stateFolder(io.variables), "spool"));
  }

  /** Oldest first. */
  files(): SpoolFile[] {
    const stored = (attempt(() => readdirSync(this.path)) ?? []).filter(
      (name) => !this.unreadable.has(name),
    );
    removeDeadDrafts(this.path, stored, (target) => FILE_NAME.test(target));
    return [...new Set([...stored, ...this.unsaved.keys()])].sort().flatMap((name) => {
      const [, stem, kind = "", mark = "", stage = "new"] = FILE_NAME.exec(name) ?? [];
      return stem ? { stem, kind, mark, stage: stage as AlertStage } : [];
    });
  }

  isUnsaved(file: SpoolFile): boolean {
    return this.unsaved.has(fileName(file));
  }

  savedAt(file: SpoolFile): number {
    return attempt(() => statSync(join(this.path, fileName(file))).mtimeMs) ?? 0;
  }

  /** Saves a copy for each address. False if one is only in memory. */
  add(
    alert: Alert,
    addresses: readonly SpoolAddress[],
    stem = newStem(alert.id),
    stage: AlertStage = "new",
  ): boolean {
    return addresses
      .map(({ kind, mark, follows }) =>
        this.save({ stem, kind, mark, stage }, { ...alert, follows }),
      )
      .every(Boolean);
  }

  save(file: SpoolFile, alert: StoredAlert): boolean {
    const name = fileName(file);
    const isSaved = this.write(name, { ...alert, version: VERSION });
    if (isSaved) this.unsaved.delete(name);
    else this.unsaved.set(name, alert);
    return isSaved;
  }

  /** Undefined if it has gone, or cannot be read. */
  load(file: SpoolFile): StoredAlert | undefined {
    const name = fileName(file);
    const stored = this.unsaved.get(name) ?? this.read(name, VERSION, isAlert);
    if (!stored) return undefined;
    const { config, beside } =
      "follows" in stored && isObject(stored.follows)
        ? stored.follows
        : ({} as Partial<ConfigOrigin>);
    const follows = {
      config: typeof config === "string" ? config : null,
      beside: Array.isArray(beside) ? beside : [],
    };
    return { ...stored, follows };
  }

  /** Where `isReplaced` is false, what takes its place is only in memory. It then stays for a later run. */
  remove(file: SpoolFile, isReplaced = true): void {
    const name = fileName(file);
    this.unsaved.delete(name);
    const isGone =
      isReplaced && attempt(() => rmSync(join(this.path, name), { force: true }) ?? true);
    // On a disk that has turned read-only, it would be sent without end.
    if (!isGone) this.unreadable.add(name);
  }

  /** A file that is damaged is set aside, and one of a newer format is left. */
  read<T>(name: string, version: number, isValid: (value: unknown) => value is T): T | undefined {
    const path = join(this.path, name);
    if (this.unreadable.has(name) || !attempt(() => statSync(path))) return undefined;
    const text = attempt(() => readFileSync(path, "utf8"));
    const stored = parseJsonObject(text ?? "");
    const isNewer = Number(stored?.version) > version;
    if (isValid(stored)) return stored;
    if (text === undefined || isNewer) {
      const cause = isNewer ? "is from a newer pipewright" : "cannot be read";
      this.unreadable.add(name);
      this.io.messages.warn(`${path} ${cause}, and is left as it is`);
    } else {
      if (!attempt(() => renameSync(path, `${path}.damaged`) ?? true)) this.unreadable.add(name);
      this.io.messages.warn(`${path} is damaged; it is kept as ${path}.damaged`);
    }
    return undefined;
  }

  /** False if that fails. */
  write(name: string, content: object): boolean {
    try {
      this.create();
      if (!this.unreadable.has(name))
        replaceFile(join(this.path, name), `${JSON.stringify(content)}\n`, 0o600, true);
      return !this.unreadable.has(name);
    } catch (error) {
      if (!isExpected(error)) throw error;
      this.problem = `cannot write to the spool ${this.path}: ${describeError(error)}`;
      this.io.messages.warnOnce("spool", `${this.problem}; give --spool`);
      return false;
    }
  }

  /** Runs `work` while no other process has this lock. Not at all if `stop` ends the wait. */
  async holding(name: string, stop: AbortSignal | undefined, work: () => unknown): Promise<void> {
    attempt(() => this.create());
    // Without a lock an alert could come twice, which is better than never.
    const lock = await FileLock.take(this.lockPath(name), stop).catch(() => null);
    try {
      if (lock !== undefined) await work();
    } finally {
      lock?.release();
    }
  }

  /** For a lock that is used once. The function removes it. Undefined if another process has it. */
  async claim(name: string): Promise<(() => void) | undefined> {
    attempt(() => this.create());
    const path = this.lockPath(name);
    const lock = await FileLock.tryToTake(path).catch(() => null);
    if (lock === undefined) return undefined;
    return () => {
      attempt(() => rmSync(path, { force: true }));
      lock?.release();
    };
  }

  private lockPath(name: string): string {
    return join(this.path, `.${name}.lock`);
  }

  /** Root's jobs share the spool of the units, whose user must be able to use it. */
  private create(): void {
    if (
      mkdirSync(this.path, { recursive: true, mode: 0o700 }) !== this.path ||
      process.getuid?.() !== 0
    )
      return;
    const { uid, gid } = statSync(dirname(this.path));
    attempt(() => lchownSync(this.path, uid, gid));
  }
}
