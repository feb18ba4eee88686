import { MOST_COLUMNS } from "../kernel/memory-map.ts";
import { MOST_NEEDLES } from "../kernel/template-format.ts";
import type { Level } from "../vocabulary/levels.ts";

export const NO_COLUMN = -1;

// Up to eight parts, since the table of keys needs an entry for each way in which a name can be nested.
const SCANNABLE_NAME = /^[^.]{1,64}(?:\.[^.]{1,64}){0,7}$/;
/** These may be made of more than one stretch of a line. */
const GRAMMAR_ONLY = ["stack", "unparsed"];

export interface KernelColumn {
  readonly name: string;
  /** Set for the message with its fingerprint, which is taken at this level or worse. */
  readonly fingerprintsFrom?: Level;
}

export interface Needle {
  /** ASCII. Only its first 16 bytes count. */
  readonly text: string;
  readonly ignoresCase: boolean;
}

/** What the kernel should pick out of each line. Add it all before reading. */
export class KernelColumns {
  readonly all: KernelColumn[] = [];
  /** A line that has one of these is marked with HOLDS_TEXT. */
  needles: readonly Needle[] = [];
  /** Only records with a needle are wanted, and not the numbers of their lines. */
  skipsLines = false;
  /** Records are to be printed from the kernel's positions. */
  prints = false;

  /** The field's column, or NO_COLUMN if only the grammar can give it. */
  add(name: string, fingerprintsFrom?: Level): number {
    const known = this.all.findIndex(
      (column) => column.name === name && column.fingerprintsFrom === fingerprintsFrom,
    );
    if (known >= 0) return known;
    if (
      GRAMMAR_ONLY.includes(name) ||
      !SCANNABLE_NAME.test(name) ||
      this.all.length === MOST_COLUMNS
    )
      return NO_COLUMN;
    return (
      this.all.push(fingerprintsFrom === undefined ? { name } : { name, fingerprintsFrom }) - 1
    );
  }

  /** False if they are too many. */
  setNeedles(needles: readonly Needle[]): boolean {
    if (needles.length <= MOST_NEEDLES) this.needles = needles;
    return needles.length <= MOST_NEEDLES;
  }
}
