// What makes two records one kind of error.

import { type LogRecord, levelCode, shapeOf } from "@pipewright/log-records";
import { type CooldownKeys, type InputRecord, MAY_BE_CHECK } from "./digest.ts";

/** The same message from another program is another error. */
const PROGRAM_FIELDS = ["app", "unit", "service"];
/** Many programs log every failure with one message, and its cause beside that. */
const CAUSE_FIELDS = ["error", "err"].flatMap((key) => [key, `${key}.type`, `${key}.message`]);
const EXCEPTION = /\b[A-Z]\w{0,60}(?:Error|Exception)\b/g;
/** Of a line of worker-pool's job log. */
const JOB_MESSAGE = /^job (?:failed|timed out|was interrupted)$/;
const JOB_FIELDS = ["key", "keys", "item", "items"];

/** For a record of check-health. A warning about a certificate is no news of the check itself. */
export function checkStatusOf(record: LogRecord, raw: string): InputRecord["check"] {
  if (!MAY_BE_CHECK.test(raw)) return undefined;
  const [name, url, status, event] = ["name", "url", "status", "event"].map(
    (key) => record.field(key)?.text,
  );
  const isCheck = name && url && (status === "up" || status === "down") && event !== "certificate";
  return isCheck ? { name, isUp: status === "up" } : undefined;
}

export function traitsOf(
  record: LogRecord,
  text: string,
  check: InputRecord["check"],
): CooldownKeys {
  const field = (name: string): string => record.field(name)?.text ?? "";
  const isEvent = /^(?:down|up|reminder|certificate)$/.test(field("event")) && field("url") !== "";
  if (check)
    return { kind: `check ${check.name}`, isError: true, isEvent, status: field("status") };

  const message = (!record.continues && record.message?.trim()) || "";
  const job = JOB_MESSAGE.test(message) ? JOB_FIELDS.map(field).find(Boolean) : "";
  const programs = PROGRAM_FIELDS.map((name) => shapeOf(field(name)));
  const causes = CAUSE_FIELDS.map(field).map((cause) => (cause[0] === "{" ? "" : shapeOf(cause)));
  const exceptions = new Set(record.stack?.match(EXCEPTION));
  const shape = shapeOf(message || (record.stack ?? text));
  // A shape leaves out what is quoted, and that is all that a record without a message has to say.
  const phrases = (message || record.continues ? [] : record.otherFields)
    .filter((other) => other.type !== "nested" && other.text.includes(" "))
    .map((other) => shapeOf(other.text));
  return {
    kind: [record.level, ...programs, shape, job, ...causes, ...exceptions, ...phrases].join("\n"),
    isError: record.level >= levelCode("warn"),
    isEvent,
    status: undefined,
  };
}
