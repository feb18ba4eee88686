import { type Io, reject } from "@pipewright/cli-kit";
import type { LoadOptions } from "./flags.ts";

/** Refuses what does not go together, and fills in what one option implies for the others. */
export function resolveOptions(given: LoadOptions, io: Io): LoadOptions {
  checkOperands(given, io);
  const { encoding, header: copyHeader } = given.copyOptions ?? {};
  const options: LoadOptions = {
    ...given,
    header: given.header || given.autoColumnMapping || given.columnMapping !== undefined,
    skipHeader: given.skipHeader || Boolean(copyHeader),
    encoding: given.encoding ?? encoding,
    onConflict: given.onConflict ?? (given.onConflictDoNothing ? "skip" : undefined),
  };
  const { header, skipHeader, onConflict } = options;
  if (options.replace && options.truncate) reject("give either --replace or --truncate");
  if (options.conflictKey && !onConflict) reject("--conflict-key needs --on-conflict");
  if (options.onConflictDoNothing && onConflict === "update")
    reject("give either --on-conflict update or --on-conflict-do-nothing");
  if (io.sourceOf("headerLineCount") === "command line" && !skipHeader && !header)
    reject("--header-line-count needs --header or --skip-header");
  return options;
}

/** They are not repeated, since one may be a connection that lacks its flag. */
function checkOperands({ dbName = "" }: LoadOptions, io: Io): void {
  const [operand = ""] = io.operands;
  if (io.operands.length + Number(io.sourceOf("file") === "command line") > 1)
    reject("give one file; for several, run one load for each, as with worker-pool");
  if (operand.includes("://")) reject("the argument is a URL; give it with --connection");
  if (/(?:^|\s)password\s*=/.test(operand))
    reject("the argument is part of a connection; give all of that with --connection, in quotes");
  if (/:\/\/|(?:^|\s)password\s*=/.test(dbName))
    reject("--db-name takes only a name; give a connection with --connection");
}
