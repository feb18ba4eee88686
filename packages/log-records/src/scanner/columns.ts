import { LONGEST_NAME, MOST_COLUMNS } from "./layout.ts";

export const NO_COLUMN = -1;

// Up to eight parts, since the table needs an entry for each way in which a name can be nested.
const SCANNABLE_NAME = /^[^.]+(?:\.[^.]+){0,7}$/;

/** The fields that the scanner should pick out of each line. Add them all before reading. */
export class Columns {
  readonly names: string[] = [];

  /** The field's column, or NO_COLUMN if only the parser can give it. */
  add(name: string): number {
    const known = this.names.indexOf(name);
    if (known >= 0) return known;
    const fits = SCANNABLE_NAME.test(name) && Buffer.byteLength(name) <= LONGEST_NAME;
    if (name === "stack" || !fits || this.names.length === MOST_COLUMNS) return NO_COLUMN;
    return this.names.push(name) - 1;
  }

  /** A bit for each column whose name passes the test. */
  maskOf(test: (name: string) => boolean): number {
    return this.names.reduce((mask, name, column) => (test(name) ? mask | (1 << column) : mask), 0);
  }
}
