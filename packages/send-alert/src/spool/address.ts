// Whom an alert in the spool is for. It holds no URL, so the destination must be named again to get it.

import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { Io } from "@pipewright/cli-kit";
import type { Destination } from "../destinations/destination.ts";

export interface SpoolAddress {
  readonly kind: string;
  /** A short hash of the URL, or of the recipients. */
  readonly mark: string;
  readonly follows: ConfigOrigin;
}

/** What an alert needs to know to go to a destination that took the place of its own. */
export interface ConfigOrigin {
  /** The mark of the config file that named its destination, if one did. */
  readonly config: string | null;
  /** The marks of all destinations of its run, each of which has a copy. */
  readonly beside: readonly string[];
}

/** The kind of an alert that was read while the config was wrong. */
export const NO_KIND = "any";
/** The units see a copy of this, each under a path of its own. */
const UNITS_CONFIG = "/etc/pipewright/config.yaml";

function markOf(text: string): string {
  return createHash("sha256").update(text).digest("hex").slice(0, 8);
}

/** The addresses of one run. */
export class SpoolAddresses {
  /** One for each destination, or else one that waits for a good run. */
  readonly all: readonly SpoolAddress[];
  private readonly config: string | null;

  constructor(
    destinations: readonly Destination[],
    private readonly options: Record<"config" | "env" | "spool", string | undefined>,
    { variables }: Io,
  ) {
    const path = options.config && resolve(options.config);
    const isCopy = path && dirname(path) === variables.CREDENTIALS_DIRECTORY;
    const config = path ? markOf(`${isCopy ? UNITS_CONFIG : path}\n${options.env ?? ""}`) : null;
    const beside = destinations.map(({ identity }) => markOf(identity));
    const own = destinations.map(({ kind, identity, isFromConfig }) => ({
      kind,
      mark: markOf(identity),
      follows: { config: isFromConfig ? config : null, beside },
    }));
    this.config = config;
    // No good run will come with a config file that is misspelt.
    const awaited = path && existsSync(path) ? config : null;
    this.all =
      own.length > 0
        ? own
        : [{ kind: NO_KIND, mark: markOf(awaited ?? ""), follows: { config: awaited, beside } }];
  }

  has({ kind, mark }: Pick<SpoolAddress, "kind" | "mark">): boolean {
    return this.all.some((own) => own.kind === kind && own.mark === mark);
  }

  /**
   * Which of ours take over an alert for another address. The usual spool serves many pipelines, so that
   * needs one config behind both. A spool that is named serves one, whose alerts follow any new URL.
   */
  successorsOf({ kind, follows: { config, beside } }: SpoolAddress): readonly SpoolAddress[] {
    const isNamed = this.options.spool !== undefined;
    const fresh = this.all.filter((own) => own.kind !== NO_KIND && !beside.includes(own.mark));
    if (kind === NO_KIND) return isNamed || config === null || config === this.config ? fresh : [];
    const related = fresh.filter(({ follows }) => config !== null && follows.config === config);
    const alike = (isNamed ? fresh : related).filter((own) => own.kind === kind);
    return alike.length > 0 ? alike : related;
  }
}
