// What makes two records one kind of error.

import { type LogRecord, levelCode, shapeOf } from "@pipewright/log-records";
import { MAY_BE_CHECK, type Reading, type Traits } from "./digest.ts";

/** The same message from another program is another error. */
const PROGRAM_FIELDS = ["app", "unit"];
/** Of a line of worker-pool's job log. */
const JOB_MESSAGE = /^job (?:failed|timed out|was interrupted)$/;
const JOB_FIELDS = ["key", "keys", "item", "items"];

/** For a record of check-health. A warning about a certificate is no news of the check itself. */
export function checkOf(record: LogRecord, raw: string): Reading["check"] {
  if (!MAY_BE_CHECK.test(raw)) return undefined;
  const [name, url, status, event] = ["name", "url", "status", "event"].map(
    (key) => record.field(key)?.text,
  );
  const isCheck = name && url && (status === "up" || status === "down") && event !== "certificate";
  return isCheck ? { name, isUp: status === "up" } : undefined;
}

export function traitsOf(record: LogRecord, text: string, check: Reading["check"]): Traits {
  const field = (name: string): string => record.field(name)?.text ?? "";
  const isEvent = /^(?:down|up|reminder|certificate)$/.test(field("event")) && field("url") !== "";
  if (check)
    return { kind: `check ${check.name}`, isError: true, isEvent, status: field("status") };

  const message = (!record.continues && record.message?.trim()) || "";
  const job = JOB_MESSAGE.test(message) ? JOB_FIELDS.map(field).find(Boolean) : "";
  const programs = PROGRAM_FIELDS.map((name) => shapeOf(field(name)));
  return {
    kind: [record.level, ...programs, shapeOf(message || (record.stack ?? text)), job].join("\n"),
    isError: record.level >= levelCode("warn"),
    isEvent,
    status: undefined,
  };
}
