import {
  constants,
  readdirSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  statSync,
} from "node:fs";
import { basename } from "node:path";
import { attempt, bytesToText, errorCode, textToBytes } from "@pipewright/cli-kit";

/** `update` reads too, as a database does. */
export type WriteMode = "append" | "update" | "write";

/** These append to a file, or change it in place, only to bring it up to date. Names are cut as the kernel does. */
const UPLOADERS = new Set(
  `sftp-server sshd sshd-session sftp scp rsync rclone wget wget2 curl aria2c lftp
   ftp vsftpd proftpd pure-ftpd sftpgo`.split(/\s+/),
);

const procText = (path: string): string => attempt(() => readFileSync(path, "latin1")) ?? "";
const programOf = (pid: string): string => procText(`/proc/${pid}/comm`).trim();

/** One open file of one process. */
export class Descriptor {
  constructor(
    private readonly pid: string,
    private readonly number: string,
  ) {}

  /** Undefined unless it is now open for writing to that inode. */
  modeOn(inode: number): WriteMode | undefined {
    const { pid, number } = this;
    if (attempt(() => statSync(`/proc/${pid}/fd/${number}`).ino) !== inode) return undefined;
    const octal = /^flags:\s*(\d+)/m.exec(procText(`/proc/${pid}/fdinfo/${number}`))?.[1];
    const flags = Number.parseInt(octal ?? "0", 8);
    if (!(flags & (constants.O_WRONLY | constants.O_RDWR))) return undefined;
    if (UPLOADERS.has(programOf(pid))) return "write";
    if (flags & constants.O_APPEND) return "append";
    return flags & constants.O_RDWR ? "update" : "write";
  }
}

/** The files that the processes had open at one moment, as far as /proc shows them. */
export class Descriptors {
  readonly takenAt = performance.now();
  readonly tookMs: number;
  /** By name alone, since a process may see the file under another folder. A stat of each could hang on a dead mount. */
  private readonly byName = new Map<string, Descriptor[]>();
  private readonly hiddenPids: string[] = [];
  private readonly hasProc: boolean;
  private hiddenUsers: Set<number> | undefined;

  constructor() {
    const pids = attempt(() => readdirSync("/proc"))?.filter((name) => /^\d+$/.test(name)) ?? [];
    this.hasProc = pids.length > 0;
    for (const pid of pids) if (Number(pid) !== process.pid) this.addProcess(pid);
    this.tookMs = performance.now() - this.takenAt;
  }

  /** Those that may be open on the file. */
  of(path: string, mayBeLink: boolean): readonly Descriptor[] {
    const real = mayBeLink && attempt(() => realpathSync.native(textToBytes(path), "buffer"));
    return this.byName.get(basename(real ? bytesToText(real) : path)) ?? [];
  }

  /** Whether some process may be missing from the list. */
  get hidesAny(): boolean {
    return !this.hasProc || process.geteuid?.() !== 0 || this.hiddenPids.length > 0;
  }

  /** Whether this user may have a writer that is not listed. */
  hides(uid: number): boolean {
    const own = process.geteuid?.();
    if (!this.hasProc || (own !== 0 && own !== uid)) return true;
    // sftp-server hides its files even from its own user.
    this.hiddenUsers ??= new Set(
      this.hiddenPids
        .map((pid) => ({
          pid,
          user: Number(/^Uid:\s*\d+\s+(\d+)/m.exec(procText(`/proc/${pid}/status`))?.[1]),
        }))
        .filter(({ pid, user }) => user !== own || UPLOADERS.has(programOf(pid)))
        .map(({ user }) => user),
    );
    return this.hiddenUsers.has(uid);
  }

  private addProcess(pid: string): void {
    const read = <T>(action: () => T): T | undefined => {
      try {
        return action();
      } catch (error) {
        if (errorCode(error) === "EACCES" && this.hiddenPids.at(-1) !== pid)
          this.hiddenPids.push(pid);
        return undefined;
      }
    };
    for (const number of read(() => readdirSync(`/proc/${pid}/fd`)) ?? []) {
      const target = read(() => bytesToText(readlinkSync(`/proc/${pid}/fd/${number}`, "buffer")));
      if (!target?.startsWith("/") || target === "/dev/null") continue;
      const name = basename(target);
      const same = this.byName.get(name) ?? [];
      same.push(new Descriptor(pid, number));
      this.byName.set(name, same);
    }
  }
}
