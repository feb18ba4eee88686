import { DatabaseError } from "pg";

/** Classes of SQLSTATE that are about the server, the session or the table. Triggers make up their own. */
const NOT_OF_A_ROW = /^(?:08|0A|25|28|3D|3F|40|42(?!601)|53|55|57|58|F0|HV|XX)/;

export function isRowError(error: unknown): error is DatabaseError {
  return error instanceof DatabaseError && !NOT_OF_A_ROW.test(error.code ?? "");
}

export function isDeadlock(error: unknown): boolean {
  return error instanceof DatabaseError && /^40(?:P01|001)$/.test(error.code ?? "");
}

export function describeServerError({ message, detail, hint, where }: DatabaseError): string {
  const column = /^COPY .*?, line \d+, column (.+?): /m.exec(where ?? "")?.[1];
  // That advice is for those who write SQL.
  const advice = hint && !/datestyle|\\copy/i.test(hint) ? hint : undefined;
  const parts = [column ? `${column}: ${message}` : message, detail, advice];
  return parts
    .flatMap(
      (part) =>
        part
          ?.slice(0, 500)
          .replace(/\s*\n\s*/g, " ")
          .replace(/\.$/, "") ?? [],
    )
    .join("; ");
}

/** Which line of its COPY the server names, if any. Lines inside quotes count, so it is only a hint. */
export function hintedLine({ where }: DatabaseError): number | undefined {
  const digits = /^COPY .*?, \p{L}+ (\d+)/mu.exec(where ?? "")?.[1];
  return digits === undefined ? undefined : Number(digits);
}
