import { type FSWatcher, watch } from "node:fs";
import { basename, dirname } from "node:path";
import { attempt } from "@pipewright/cli-kit";

/** File events are only a hint: network mounts and renamed files send none. */
const POLL_MS = 200;

/** Waits until a file may have changed. */
export class ChangeWaiter {
  private readonly watcher: FSWatcher | undefined;
  private hasChanged = false;
  private wake = (): void => {};

  constructor(path: string) {
    const name = basename(path);
    const onEvent = (_: string, changed: string | null): void => {
      if (changed !== name) return;
      this.hasChanged = true;
      this.wake();
    };
    this.watcher = attempt(() => watch(dirname(path), onEvent))?.on("error", () => this.close());
  }

  async next(stop: AbortSignal): Promise<void> {
    await new Promise<void>((resolve) => {
      const timer = setTimeout(() => this.wake(), this.hasChanged || stop.aborted ? 0 : POLL_MS);
      this.wake = () => {
        clearTimeout(timer);
        stop.removeEventListener("abort", this.wake);
        resolve();
      };
      stop.addEventListener("abort", this.wake);
    });
    this.hasChanged = false;
  }

  close(): void {
    this.watcher?.close();
  }
}
