import { statSync } from "node:fs";
import { attempt } from "@pipewright/cli-kit";
import { Descriptors } from "@pipewright/processes";
import { STDIN_OPERAND } from "@pipewright/sources";

/** Whether a file that has been read to its end has a writer, as far as /proc shows, or has grown since. */
export function isBeingWritten(operand: string, bytesRead: number): boolean {
  const isStdin = operand === STDIN_OPERAND || operand === "/dev/stdin";
  const path = isStdin ? "/proc/self/fd/0" : operand;
  const stats = attempt(() => statSync(path));
  if (!stats?.isFile()) return false;
  if (new Descriptors().of(path, true).some((each) => each.modeOn(stats.ino))) return true;
  // Standard input may have been read in part before we got it.
  const now = attempt(() => statSync(path));
  return now?.ino === stats.ino && now.size > (isStdin ? stats.size : bytesRead);
}
