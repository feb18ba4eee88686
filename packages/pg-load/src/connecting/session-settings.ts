import { escapeLiteral } from "pg";
import type { LoadOptions } from "../flags.ts";
import type { Parameters } from "./parameters.ts";

type DateOrderOption = LoadOptions["dateOrder"];

/** The words of DateStyle that set an order. */
const ORDERS: readonly (readonly [RegExp, DateOrderOption])[] = [
  [/\bymd\b/i, "ymd"],
  [/\b(?:mdy|us|noneuro(?:pean)?)\b/i, "mdy"],
  [/\b(?:dmy|euro(?:pean)?|german)\b/i, "dmy"],
];

/** The one that the user has given to psql. The server's own default is no word on this file. */
export function dateOrderOf(
  { options }: Parameters,
  variables: NodeJS.Dict<string>,
): DateOrderOption {
  const style = variables.PGDATESTYLE || /datestyle=((?:\\.|\S)+)/i.exec(options ?? "")?.[1];
  return ORDERS.find(([words]) => words.test(style ?? ""))?.[1];
}

/** Each lasts for one transaction. */
export function localSettings(dateOrder: DateOrderOption, { PGTZ }: NodeJS.Dict<string>): string[] {
  return [
    `set local datestyle = 'ISO, ${dateOrder ?? "mdy"}'`,
    // A commit that a crash can undo would leave a hole among the rows that are said to be in.
    "select set_config('synchronous_commit', 'local', true) where current_setting('synchronous_commit') = 'off'",
    // So that the server lets go of the locks of a machine that has vanished.
    "set local tcp_keepalives_idle = 30",
    "set local tcp_keepalives_interval = 10",
    // To compile an upsert would take longer than to run it.
    "set local jit = off",
    ...(PGTZ && PGTZ.toLowerCase() !== "default"
      ? [`set local timezone = ${escapeLiteral(PGTZ)}`]
      : []),
  ];
}
