import { createHash } from "node:crypto";
import type { Alert } from "../alert/alert.ts";
import { compose, oneLine, plainText } from "../alert/message.ts";

/** It takes 1,024, and counts a character outside the basic plane as two or more. */
const LONGEST_SUMMARY = 250;

interface IncidentEvent {
  readonly name: string;
  readonly body: object;
}

/** Each check has an incident of its own, which its recovery resolves. All other records open one together. */
export function pagerDutyEvents(
  alert: Alert,
  sizeLimit: number,
  routingKey: string,
): IncidentEvent[] {
  const { host, subject, time, checks } = alert;
  const event = (action: string, key: string, text?: string, details?: object): IncidentEvent => {
    const line = text?.split("\n", 1)[0];
    const summary = oneLine(subject ? `${subject}: ${line}` : (line ?? ""), LONGEST_SUMMARY);
    const payload = {
      summary,
      source: host,
      severity: "error",
      timestamp: time,
      custom_details: details,
    };
    return {
      name: `${action} ${key}`,
      body: {
        routing_key: routingKey,
        event_action: action,
        dedup_key: key,
        ...(text && { payload }),
      },
    };
  };

  const events = (checks?.news ?? []).map(({ name, isUp, text }) => {
    const key = `check-${createHash("sha256").update(`${host} ${name}`).digest("hex").slice(0, 32)}`;
    return isUp ? event("resolve", key) : event("trigger", key, text, { text });
  });
  const total = alert.total - (checks?.records ?? 0);
  if (total <= 0) return events;
  const items = alert.items.filter(({ isCheck }) => !isCheck);
  const message = compose({ ...alert, total, items }, sizeLimit);
  const details = { text: plainText(message), total };
  return [
    ...events,
    event("trigger", alert.id, message.body.trimStart() || message.origin, details),
  ];
}
