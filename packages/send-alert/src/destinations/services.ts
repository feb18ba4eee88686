// What each service that takes HTTP wants. The tests hold these to its documentation, and call none of them.

import type { HttpHeader } from "@pipewright/cli-kit";
import { type Alert, MOST_CHARACTERS } from "../alert/alert.ts";
import { compose, headingOf, plainText } from "../alert/message.ts";
import { chatText, DISCORD_MARKUP, SLACK_MARKUP, TELEGRAM_MARKUP } from "./chat-text.ts";
import { pagerDutyEvents } from "./pagerduty.ts";

export interface Post {
  /** Text is sent as it is, and anything else as JSON. */
  readonly body: string | object;
  readonly headers?: readonly HttpHeader[];
  /** Where an alert takes several posts: by this, a later try knows that this one is done. */
  readonly name?: string;
}

export interface Service {
  readonly title: string;
  /** The most for an alert, as `posts` measures it. */
  readonly sizeLimit: number;
  readonly spacingMs: number;
  /** A part of the URL's query that must be there. It is sent in the body. */
  readonly needs?: string;
  /** Added to the URL's query. */
  readonly query?: Readonly<Record<string, string>>;
  /** The dotted path, in the JSON of a refusal, to the seconds to wait. */
  readonly waitAt?: string;
  posts(alert: Alert, sizeLimit: number, needed: string): Post[];
}

const bytesOf = (text: string): number => Buffer.byteLength(text);
const ENVELOPE_BYTES = 100;
/** What a line costs in a card, beside its text. */
const BYTES_FOR_A_BLOCK = 110;

export const SERVICES = {
  slack: {
    title: "Slack",
    sizeLimit: 4000,
    spacingMs: 1000,
    posts: (alert, sizeLimit) => [{ body: { text: chatText(alert, SLACK_MARKUP, sizeLimit) } }],
  },
  discord: {
    title: "Discord",
    sizeLimit: 2000,
    spacingMs: 500,
    // Without this it says yes before it has saved the message.
    query: { wait: "true" },
    waitAt: "retry_after",
    posts(alert, sizeLimit) {
      const content = chatText(alert, DISCORD_MARKUP, sizeLimit);
      // Flag 4 turns off the previews of links.
      return [{ body: { content, allowed_mentions: { parse: [] }, flags: 4 } }];
    },
  },
  teams: {
    title: "Teams",
    sizeLimit: 24_000,
    spacingMs: 250,
    posts: (alert, sizeLimit) => [{ body: adaptiveCard(alert, sizeLimit) }],
  },
  ntfy: {
    title: "ntfy",
    // Over 4,096 bytes, a message turns into an attached file.
    sizeLimit: 4000,
    spacingMs: 1000,
    posts(alert, sizeLimit) {
      const message = compose(alert, sizeLimit - ENVELOPE_BYTES, bytesOf);
      const heading = headingOf(message);
      const isPlain = /^[ -~]*$/.test(heading) && !heading.includes("=?");
      const title = isPlain ? heading : `=?UTF-8?B?${Buffer.from(heading).toString("base64")}?=`;
      const body = [message.body, message.footer].filter(Boolean).join("\n\n");
      return [{ body, headers: [["title", title]] }];
    },
  },
  telegram: {
    title: "Telegram",
    sizeLimit: 4096,
    spacingMs: 1000,
    needs: "chat_id",
    waitAt: "parameters.retry_after",
    posts(alert, sizeLimit, chat) {
      const text = chatText(alert, TELEGRAM_MARKUP, sizeLimit);
      const previews = { is_disabled: true };
      return [
        { body: { chat_id: chat, text, parse_mode: "HTML", link_preview_options: previews } },
      ];
    },
  },
  pagerduty: {
    title: "PagerDuty",
    sizeLimit: MOST_CHARACTERS,
    spacingMs: 0,
    needs: "routing_key",
    posts: pagerDutyEvents,
  },
  webhook: {
    title: "the webhook",
    sizeLimit: MOST_CHARACTERS,
    spacingMs: 0,
    posts(alert, sizeLimit) {
      const { id, time, host, total } = alert;
      const message = compose(alert, sizeLimit);
      const records = message.items.map(({ text, count }) => ({ text: text.trimEnd(), count }));
      const [subject, text] = [message.subject ?? null, plainText(message)];
      return [
        { body: { id, time, host, subject, text, total, left_out: message.leftOut, records } },
      ];
    },
  },
} satisfies Record<string, Service>;

export type ServiceKind = keyof typeof SERVICES;
export const SERVICE_KINDS = Object.keys(SERVICES) as ServiceKind[];

/** A TextRun reads no Markdown and no mention, where a TextBlock would. */
function adaptiveCard(alert: Alert, sizeLimit: number): object {
  const measure = (text: string): number =>
    bytesOf(JSON.stringify(text)) + BYTES_FOR_A_BLOCK * text.split("\n").length;
  const message = compose(alert, sizeLimit, measure);
  const block = (text: string, style: object, spacing?: string): object => ({
    type: "RichTextBlock",
    spacing,
    inlines: [{ type: "TextRun", text: text || " ", ...style }],
  });
  const body = [
    block(headingOf(message), { weight: "Bolder" }),
    ...message.body.split("\n").map((line) => block(line, { fontType: "Monospace" }, "None")),
    ...(message.footer ? [block(message.footer, {})] : []),
  ];
  const content = { type: "AdaptiveCard", version: "1.4", msteams: { width: "Full" }, body };
  return {
    type: "message",
    attachments: [{ contentType: "application/vnd.microsoft.card.adaptive", content }],
  };
}
