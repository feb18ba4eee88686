import type { Folder } from "../record/folder.ts";
import type { Tree } from "../record/tree.ts";
import type { Inotifywait } from "../writers/inotifywait.ts";

/** Keeps inotifywait on the folders that are the DIRs now. It finds new folders within them by itself. */
export class CloseWatch {
  private identities: string[] = [];
  private starting = 0;

  constructor(
    private readonly inotifywait: Inotifywait,
    private readonly tree: Tree,
    private readonly mayRecurse: boolean,
  ) {}

  /** Also while it has yet to be started on a DIR that was replaced. */
  get isStarting(): boolean {
    return this.starting > 0 || this.hasNewRoot;
  }

  private get hasNewRoot(): boolean {
    return this.tree.roots.some(({ identity }, at) => identity && identity !== this.identities[at]);
  }

  /** It starts after the first scan, which finds the folders to leave out. */
  follow(): void {
    if (!this.hasNewRoot) return;
    const { roots, leftOut } = this.tree;
    const present = roots.filter(({ identity }) => identity);
    const isDir = ({ only }: Folder): boolean => only === undefined;
    const recurses = this.mayRecurse && present.some(isDir);
    // Beside a DIR, a single file is left to /proc, since all that lies below its folder would be watched.
    const prefixes = present.filter((root) => isDir(root) || !recurses).map(({ prefix }) => prefix);
    this.identities = roots.map(({ identity }) => identity);
    this.starting++;
    void this.inotifywait
      .start([...new Set(prefixes)], leftOut, recurses)
      .then(() => this.starting--);
  }

  close(): Promise<void> {
    return this.inotifywait.close();
  }
}
