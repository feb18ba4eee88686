import { accessSync, constants, readFileSync, statSync } from "node:fs";
import { attempt } from "@pipewright/cli-kit";
import { STDIN_OPERAND } from "./input.ts";

/** To open this gives a file on standard input anew, and leaves the descriptor's own position alone. */
export const REOPENED_STDIN = "/proc/self/fd/0";

export function isStream(operand: string): boolean {
  const stats = operand === STDIN_OPERAND ? undefined : attempt(() => statSync(operand));
  return (
    operand === STDIN_OPERAND || (stats !== undefined && !stats.isFile() && !stats.isDirectory())
  );
}

/** An operand that gives the same input, and does not use it up. A pipe has none. */
export function operandToReadAhead(operand: string): string | undefined {
  if (operand !== STDIN_OPERAND && operand !== "/dev/stdin")
    return isStream(operand) ? undefined : operand;
  const isAtStart = attempt(() =>
    /^pos:\s*0$/m.test(readFileSync("/proc/self/fdinfo/0", "latin1")),
  );
  const canOpen = (): boolean =>
    attempt(() => accessSync(REOPENED_STDIN, constants.R_OK) ?? true) === true;
  return isAtStart && !isStream(REOPENED_STDIN) && canOpen() ? REOPENED_STDIN : undefined;
}
