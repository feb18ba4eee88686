import { type Io, terminalRows } from "@pipewright/cli-kit";
import type { StatsOptions } from "./flags.ts";

/** A report, in pieces so that a large one need never be one string. */
export type Printout = Promise<Iterable<string>>;

export interface Screen {
  /** Prints a report after each period. One that is due while the last is unread is left out. */
  repeat(periodMs: number, print: () => Printout): { stop(): Promise<void> };
  finish(report: Printout): Promise<void>;
}

const [ERASE_LINE, ERASE_BELOW] = ["\x1b[K", "\x1b[J"];
const [WRAP_OFF, WRAP_ON] = ["\x1b[?7l", "\x1b[?7h"];

/** Standard output. On a terminal, each text report takes the place of the last. */
export async function createScreen({ output, every }: StatsOptions, { out }: Io): Promise<Screen> {
  const rowsNow =
    output === "text" && every && !out.isRedirected ? await terminalRows() : undefined;
  const gap = output === "json" || output === "summary" ? "" : "\n";
  let before = "";

  const append = async (report: Printout): Promise<void> => {
    const pieces = await report;
    out.text(before + (rowsNow && before ? ERASE_BELOW : ""));
    before = gap;
    for (const piece of pieces) {
      out.text(piece);
      if (out.isBackedUp) await out.ready();
    }
  };
  // The cursor cannot go back over lines that wrapped or that scrolled away, so none may.
  // Lines are erased one by one, since tmux would save a cleared screen to its history each time.
  const redraw = async (report: Printout, rows: number): Promise<void> => {
    const lines = [...(await report)]
      .join("")
      .split("\n")
      .slice(0, -1)
      .slice(0, Math.max(1, rows - 1));
    out.text(
      `${before}${WRAP_OFF}${lines.map((line) => `${ERASE_LINE}${line}\n`).join("")}${ERASE_BELOW}${WRAP_ON}`,
    );
    before = `\r\x1b[${lines.length}A`;
  };

  return {
    finish: append,
    repeat(periodMs, print) {
      let printing: Promise<void> | undefined;
      const tick = async (): Promise<void> => {
        await (rowsNow ? redraw(print(), rowsNow()) : append(print()));
        // A failed write stops the command, which then reports it.
        await out.flush().catch(() => {});
        printing = undefined;
      };
      const timer = setInterval(() => {
        printing ??= tick();
      }, periodMs);
      return {
        async stop() {
          clearInterval(timer);
          await printing;
        },
      };
    },
  };
}
