import { lstatSync, readdirSync, realpathSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import { attempt, escapeRegex } from "@pipewright/cli-kit";

export interface Neighbour {
  readonly path: string;
  readonly modified: number;
}

/** The regular files in a log's folder, and in its target's if it is a link. Oldest first. */
export function neighboursOf(path: string): Neighbour[] {
  const folders = new Set([path, targetOf(path)].map((place) => dirname(place)));
  const neighbours = [...folders].flatMap((folder) =>
    (attempt(() => readdirSync(folder)) ?? []).flatMap((name): Neighbour[] => {
      const file = join(folder, name);
      const stats = attempt(() => lstatSync(file));
      return stats?.isFile() ? [{ path: file, modified: stats.mtimeMs }] : [];
    }),
  );
  return neighbours.sort((a, b) => a.modified - b.modified || compareNames(a.path, b.path));
}

/** Of two that were written in the same instant, the older has the earlier date or the higher number. */
function compareNames(a: string, b: string): number {
  const areDated = [a, b].every((path) => /\d{4}-?\d\d-?\d\d/.test(basename(path)));
  if (areDated) return a < b ? -1 : 1;
  return withoutCompression(b).length - withoutCompression(a).length || (a < b ? 1 : -1);
}

const COMPRESSED = /\.(?:gz|zst)$/;

export function withoutCompression(path: string): string {
  return path.replace(COMPRESSED, "");
}

/** Whether `path` is the log's name with a number or a date after it, as logrotate names its files. */
export function hasRotationSuffix(path: string, log: string): boolean {
  const name = withoutCompression(path);
  return name.startsWith(log) && /^(?:[-_.]\d[\dT._-]*|\.old)$/.test(name.slice(log.length));
}

/**
 * Tells the files that a log is rotated to: app.log.1 and app-2026-05-01.log always, and names such
 * as app.2.log only where the log has been `seenAs` one like it, since that could be another log.
 */
export function rotationTest(
  log: string,
  seenAs: readonly string[] = [],
): (path: string) => boolean {
  const names = [log, targetOf(log)].map((path) => basename(path));
  const dated = names.map(
    (name) => `${escapeRegex(stemOf(name))}[-_.]\\d{4}[\\dT._-]{2,}${escapeRegex(extname(name))}`,
  );
  const alike = seenAs.map((path) => {
    const [name, stem] = [withoutCompression(basename(path)), stemOf(basename(log))];
    // The digits of worker-1.log stay, and in a name that is not the log's only a date may differ.
    const kept = name.startsWith(stem) ? stem : "";
    const varying = kept ? /\d+/ : /\d{4}[\d_-]*\d/;
    return (
      escapeRegex(kept) +
      name.slice(kept.length).split(varying).map(escapeRegex).join("\\d[\\d_-]*")
    );
  });
  const pattern = new RegExp(`^(?:${[...dated, ...alike].join("|")})$`);
  return (path) => {
    const name = withoutCompression(basename(path));
    return (
      !names.includes(name) &&
      (pattern.test(name) || names.some((own) => hasRotationSuffix(name, own)))
    );
  };
}

/** `app` for app.log, app.log.1 and app.log.2.gz, with which all of the log's names start. */
export function stemOf(name: string): string {
  const bare = withoutCompression(name).replace(/(?<=.)\.\d+$/, "");
  return bare.slice(0, bare.length - extname(bare).length);
}

export function targetOf(path: string): string {
  return attempt(() => realpathSync(path)) ?? path;
}
