import type { ConfigEntry } from "../config/entry.ts";

export type OptionSource =
  "default" | "config file" | "dotenv file" | "environment" | "command line";

/** One value for one flag, still as text. */
export interface Setting {
  readonly key: string;
  readonly text: string;
  readonly source: OptionSource;
  /** Where to find it: the flag as typed, a variable's name, or a file and line. */
  readonly place: string;
}

/** What one source of options had to say. */
export interface Layer {
  readonly settings: Setting[];
  readonly problems: string[];
  readonly warnings?: readonly string[];
  table?: ConfigEntry;
}
