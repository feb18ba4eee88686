import { basename } from "node:path";
import { attempt } from "@pipewright/cli-kit";
import { withoutCompression } from "../compression/decompress.ts";
import type { FileMark } from "../cursor/cursor-file.ts";
import { neighboursOf } from "../finding/neighbours.ts";
import { stemOf } from "../finding/rotations.ts";
import { identityAt, inodeAt, TrackedFile } from "./tracked-file.ts";

/** Compression keeps a file's time only to the second. */
const CLOCK_SLACK_MS = 2000;
const MOST_RETIRED = 1000;

/** The files that any tracked log has open, so that one that is renamed is never read twice. */
export class FilePool {
  private readonly open = new Map<string, TrackedFile>();
  private readonly retired = new Map<string, FileMark>();

  private readonly closedHeads: Buffer[] = [];

  constructor(private readonly encoding: string | undefined) {}

  isOpen(path: string): boolean {
    return this.open.has(identityAt(path) ?? "");
  }

  /** Whether a file that was read began with these bytes, or with a part of them. */
  knowsStart(bytes: Buffer): boolean {
    const heads = [...this.closedHeads, ...Array.from(this.open.values(), ({ head }) => head)];
    return heads.some(
      (head) =>
        head.length > 0 && bytes.subarray(0, head.length).equals(head.subarray(0, bytes.length)),
    );
  }

  /** Opens a file at its start, or where it was left when it was retired. */
  async take(path: string): Promise<TrackedFile> {
    const file = new TrackedFile(path, this.encoding);
    const mark = this.retired.get(file.identity);
    if (mark) await file.resume(mark);
    this.open.set(file.identity, file);
    return file;
  }

  /** Opens the first of these files that has the mark's inode and content. */
  async findRenamed(mark: FileMark, paths: readonly string[]): Promise<TrackedFile | undefined> {
    return this.findContent(
      mark,
      paths.filter((path) => inodeAt(path) === mark.inode),
    );
  }

  /** Opens a copy of the marked file, which may be compressed. */
  async findCopy(mark: FileMark, logPath: string): Promise<TrackedFile | undefined> {
    // Every file starts like an empty one.
    if (mark.offset === 0) return undefined;
    const stems = [logPath, mark.file].map((path) => stemOf(basename(path)));
    const candidates = neighboursOf(logPath, (name) =>
      stems.some((stem) => name.startsWith(stem)),
    ).filter(({ modified }) => modified >= mark.modified - CLOCK_SLACK_MS);
    // While gzip is at work the original is still there, and only the original is whole.
    candidates.sort(
      (a, b) =>
        Number(a.path !== withoutCompression(a.path)) -
        Number(b.path !== withoutCompression(b.path)),
    );
    return this.findContent(
      mark,
      candidates.map(({ path }) => path),
    );
  }

  private async findContent(
    mark: FileMark,
    paths: readonly string[],
  ): Promise<TrackedFile | undefined> {
    for (const path of paths) {
      const file = this.isOpen(path)
        ? undefined
        : attempt(() => new TrackedFile(path, this.encoding));
      if (file && (await file.resume(mark))) {
        this.open.set(file.identity, file);
        return file;
      }
      file?.close();
    }
    return undefined;
  }

  /** Closes a file, and remembers how far it was read in case it turns up under another operand. */
  retire(file: TrackedFile): void {
    if (this.retired.size >= MOST_RETIRED) this.retired.clear();
    this.retired.set(file.identity, file.reached);
    this.discard(file);
  }

  discard(file: TrackedFile): void {
    this.open.delete(file.identity);
    if (this.closedHeads.push(file.head) > 5 * MOST_RETIRED) this.closedHeads.shift();
    file.close();
  }
}
