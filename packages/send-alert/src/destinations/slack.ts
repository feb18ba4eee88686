import type { Alert } from "../alert.ts";
import { compose } from "../message.ts";
import type { Destination } from "./destination.ts";
import { postJson, secretsOf } from "./post.ts";

const MOST_CHARACTERS = 4000;
const ROOM_FOR_THE_FOOTER = 100;
const FENCE = "```";
const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;" };

/** A zero-width space breaks up a fence, and the mentions that Mattermost and others take from bare text. */
function escapeText(text: string): string {
  return text
    .replace(/[&<>]/g, (sign) => ENTITIES[sign] ?? sign)
    .replace(/`(?=`)|@(?=(?:channel|here|everyone|all|group)\b)/gi, "$&\u200b");
}

/** The records stand in a code block, where no sign is markup. */
export function slackText(alert: Alert): string {
  const { subject, origin } = compose({ ...alert, items: [] });
  const heading = escapeText(subject ? `*${subject}* (${origin})` : `*${origin}*`);
  const room = MOST_CHARACTERS - heading.length - ROOM_FOR_THE_FOOTER;
  const { body, footer } = compose(alert, room, (text) => escapeText(text).length);
  return [heading, FENCE, escapeText(body), FENCE, footer].filter(Boolean).join("\n");
}

export function slack(url: URL): Destination {
  return {
    kind: "slack",
    name: `Slack at ${url.host}`,
    identity: url.href,
    secrets: secretsOf(url),
    spacingMs: 1000,
    send: (alert, signal) => postJson(url, [], { text: slackText(alert) }, signal),
  };
}
