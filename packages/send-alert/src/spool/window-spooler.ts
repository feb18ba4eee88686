import { randomUUID } from "node:crypto";
import { MASK, maskSecrets } from "@pipewright/cli-kit";
import { type Alert, newAlert } from "../alert/alert.ts";
import type { AlertOptions } from "../flags.ts";
import { type Digest, type DigestEntry, UNLISTED_KIND } from "../gathering/digest.ts";
import type { SpoolAddress } from "./address.ts";
import type { Cooldown } from "./cooldown.ts";
import { newStem, type SpoolFolder } from "./spool-folder.ts";

/** A shorter password or path would be found in ordinary text. */
const SHORTEST_SECRET = 6;

export function maskerOf(secrets: readonly string[]): (text: string) => string {
  const known = secrets.filter(({ length }) => length >= SHORTEST_SECRET);
  return (text) => known.reduce((clean, secret) => clean.replaceAll(secret, MASK), text);
}

export function subjectOf({ subject, redact }: AlertOptions): string | null {
  return subject === undefined ? null : redact ? maskSecrets(subject) : subject;
}

/** Puts each window of the input into the spool: as an open alert while it lasts, and then for good. */
export class WindowSpooler {
  private open: { id: string; stem: string; release: (() => void) | undefined } | undefined;
  private readonly subject: string | null;

  constructor(
    private readonly folder: SpoolFolder,
    private readonly addresses: readonly SpoolAddress[],
    private readonly cooldown: Cooldown,
    private readonly options: AlertOptions,
    /** For the destinations' own secrets. */
    private readonly mask: (text: string) => string,
  ) {
    const subject = subjectOf(options);
    this.subject = subject && mask(subject);
  }

  /** A call must have ended before the next, or `close`, is made. */
  async keep(digest: Digest): Promise<void> {
    if (!this.open) {
      const id = randomUUID();
      const stem = newStem(id);
      this.open = { id, stem, release: await this.folder.claim(stem) };
    }
    const { id, stem } = this.open;
    const alert = this.alertOf(digest, this.entriesOf(digest), false);
    this.folder.add({ ...alert, id }, this.addresses, stem, "open");
  }

  async close(digest: Digest): Promise<void> {
    const { folder, addresses, subject, open } = this;
    let isSaved = true;
    const tell = (told: readonly DigestEntry[], isRest: boolean): void => {
      const alert = this.alertOf(digest, told, isRest);
      const first = isRest ? undefined : open;
      if (
        alert.total > 0 &&
        !folder.add({ ...alert, id: first?.id ?? alert.id }, addresses, first?.stem)
      )
        isSaved = false;
    };
    const [entries, lengthMs] = [this.entriesOf(digest), this.options.cooldown];
    if (lengthMs) await this.cooldown.filter({ subject, addresses, entries }, lengthMs, tell);
    else tell(entries, false);

    if (!open) return;
    for (const address of addresses)
      folder.remove({ ...address, stem: open.stem, stage: "open" }, isSaved);
    open.release?.();
    this.open = undefined;
  }

  private entriesOf({ entries }: Digest): DigestEntry[] {
    return entries.map((entry) => ({
      ...entry,
      item: { ...entry.item, text: this.mask(entry.item.text) },
    }));
  }

  /** The news of checks goes with the first alert that is made of a digest. */
  private alertOf(digest: Digest, entries: readonly DigestEntry[], isRest: boolean): Alert {
    const items = entries.flatMap(({ kind, item }) => (kind === UNLISTED_KIND ? [] : item));
    const countOf = (some: typeof items): number =>
      some.reduce((sum, { count, similar }) => sum + count + similar, 0);
    const otherChecks = isRest ? 0 : digest.unlistedChecks;
    const news = isRest
      ? []
      : digest.news.map((one) => ({
          ...one,
          text: this.mask(one.text),
          name: this.mask(one.name),
        }));
    const records = countOf(items.filter(({ isCheck }) => isCheck)) + otherChecks;
    return {
      ...newAlert(this.subject, countOf(entries.map(({ item }) => item)), items),
      checks: records > 0 ? { records, news } : undefined,
    };
  }
}
