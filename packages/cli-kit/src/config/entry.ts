import { CommandError } from "../errors/errors.ts";
import { expandVariables, type Variables } from "./variables.ts";

/** A value in a config file, or a list or map of them. It knows where it stands. */
export class ConfigEntry {
  constructor(
    /** Its key, or that of the list it is in. */
    readonly name: string,
    /** The file and the line. */
    readonly place: string,
    readonly value: string | readonly ConfigEntry[] | ReadonlyMap<string, ConfigEntry>,
    private readonly variables: Variables,
  ) {}

  fail(problem: string): never {
    throw new CommandError(`${this.place}: ${problem}`);
  }

  /** Runs `read`, and puts this entry's place before its problem. */
  explaining<T>(read: () => T): T {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof CommandError)) throw error;
      return this.fail(`${this.name}: ${error.message}`);
    }
  }

  /** As it was written. */
  get text(): string {
    return typeof this.value === "string"
      ? this.value
      : this.fail(`"${this.name}" needs a plain value; put quotes around it if it holds { or [`);
  }

  get expanded(): string {
    const { text } = this;
    return this.explaining(() => expandVariables(text, this.variables));
  }

  get items(): readonly ConfigEntry[] {
    if (this.value === "") return [];
    return Array.isArray(this.value)
      ? this.value
      : this.fail(`expected a list under "${this.name}:", with a - before each item`);
  }

  get members(): ReadonlyMap<string, ConfigEntry> {
    if (this.value === "") return new Map();
    return this.value instanceof Map
      ? this.value
      : this.fail(`expected "key: value" lines under "${this.name}:"`);
  }

  /** Maps are merged key by key. Anything else is replaced. */
  overlaidWith(overlay: ConfigEntry): ConfigEntry {
    if (!(this.value instanceof Map && overlay.value instanceof Map)) return overlay;
    const merged = new Map(this.members);
    for (const [key, entry] of overlay.members)
      merged.set(key, merged.get(key)?.overlaidWith(entry) ?? entry);
    return new ConfigEntry(this.name, this.place, merged, this.variables);
  }
}

/** Throws a CommandError whose problems name their places. */
export type EntryReader<T> = (entry: ConfigEntry) => T;

/** A part of the config file that a tool reads itself, such as its jobs. */
export interface ConfigTable<T> {
  readonly key: string;
  /** It stands beside the tools' sections, and not in this tool's. */
  readonly isTopLevel?: boolean;
  /** --print-config masks the values under these keys. */
  readonly secrets: readonly string[];
  readonly read: EntryReader<T>;
}

/** Keys are the same in either case, and with - or _. */
export function normalizeKey(name: string): string {
  return name.toLowerCase().replaceAll("_", "-");
}
