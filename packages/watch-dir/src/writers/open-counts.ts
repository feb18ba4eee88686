interface Use {
  opens: number;
  /** It was made or written to, and no writer has closed it since. */
  isDirty: boolean;
  wasClosed: boolean;
  /** Events were lost while it was open, and its close may be one of them. */
  isUnsure: boolean;
}

const MOST_FILES = 100_000;

/** Which files are being written, as the system's events tell it. */
export class OpenCounts {
  private readonly uses = new Map<string, Use>();
  /** The two events of a rename come one after the other. */
  private moving: Use | undefined;

  /** Undefined where the events leave it in doubt. */
  stateOf(path: string): "writing" | "was writing" | "closed" | undefined {
    const use = this.uses.get(path);
    if (use?.isDirty && use.isUnsure) return "was writing";
    if (use?.isDirty) return use.opens > 0 ? "writing" : undefined;
    return use?.wasClosed ? "closed" : undefined;
  }

  forget(path: string): void {
    const use = this.uses.get(path);
    if (use?.opens === 0 || use?.isUnsure) this.uses.delete(path);
  }

  /** After events were lost. A file that was closed may have been opened again since. */
  markUnsure(): void {
    for (const [path, use] of this.uses) {
      if (use.isDirty && use.opens > 0) use.isUnsure = true;
      else this.uses.delete(path);
    }
  }

  clear(): void {
    this.uses.clear();
  }

  note(event: string, path: string): void {
    const { uses, moving } = this;
    this.moving = event === "MOVED_FROM" ? uses.get(path) : undefined;
    if (event === "MOVED_TO" && moving) uses.set(path, moving);
    else if (event.startsWith("MOVED") || event === "DELETE") uses.delete(path);
    else this.count(event, path, (event !== "CREATE" && uses.get(path)) || this.add(path));
  }

  private count(event: string, path: string, use: Use): void {
    if (event === "CREATE") use.isDirty = true;
    else if (event === "OPEN") use.opens++;
    else if (event === "MODIFY") {
      // Setting the time of a closed file is told as a write too. Otherwise its writer came before the watch did.
      if (use.opens > 0 || !use.wasClosed) [use.opens, use.isDirty] = [use.opens || 1, true];
    } else {
      use.opens = Math.max(0, use.opens - 1);
      if (event === "CLOSE_WRITE") [use.isDirty, use.wasClosed] = [false, true];
      else if (!use.isDirty && !use.wasClosed) this.forget(path);
    }
  }

  private add(path: string): Use {
    const { uses } = this;
    if (uses.size >= MOST_FILES)
      for (const [other, { opens }] of uses)
        if (opens === 0 || uses.size >= MOST_FILES) uses.delete(other);
    const use = { opens: 0, isDirty: false, wasClosed: false, isUnsure: false };
    uses.set(path, use);
    return use;
  }
}
