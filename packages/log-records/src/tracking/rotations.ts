import { readdirSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import { attempt } from "@pipewright/cli-kit";
import { escapeRegex } from "../query/regex.ts";

export interface Neighbour {
  readonly path: string;
  readonly modified: number;
  /** Named as rotation names its files: app.log.1, app.log-20260501.gz, app-2026-05-01.log. */
  readonly isRotation: boolean;
}

/** The regular files in a log's folder, and in its target's if it is a link. Oldest first. */
export function neighboursOf(path: string): Neighbour[] {
  const places = new Set([path, attempt(() => realpathSync(path)) ?? path]);
  const neighbours = [...places].flatMap((place) => {
    const rotationName = rotationNameOf(basename(place));
    return (attempt(() => readdirSync(dirname(place))) ?? []).flatMap((name): Neighbour[] => {
      const file = join(dirname(place), name);
      const stats = attempt(() => statSync(file));
      if (!stats?.isFile()) return [];
      return [{ path: file, modified: stats.mtimeMs, isRotation: rotationName.test(name) }];
    });
  });
  // Of two that were written in the same instant, app.log.2 is older than app.log.1.
  return neighbours.sort(
    (a, b) =>
      a.modified - b.modified || b.path.length - a.path.length || (a.path < b.path ? 1 : -1),
  );
}

function rotationNameOf(name: string): RegExp {
  const extension = extname(name);
  const stem = escapeRegex(name.slice(0, name.length - extension.length));
  // Before the extension, a short number after a dash is more likely another log: worker-2.log.
  const inside = `${stem}(?:\\.\\d+|[-_.]\\d{4}[\\dT._-]{2,})${escapeRegex(extension)}`;
  const after = `${escapeRegex(name)}(?:[-_.]\\d[\\dT._-]*|\\.old)`;
  return new RegExp(`^(?:${inside}|${after})(?:\\.gz|\\.zst)?$`);
}
