import type { Alert } from "../alert/alert.ts";
import { compose } from "../alert/message.ts";

/** How a chat's markup shows a heading in bold, and a block in which no sign is markup. */
export interface ChatMarkup {
  readonly bold: readonly [open: string, close: string];
  readonly block: readonly [open: string, close: string];
  escape(text: string): string;
  escapeHeading?(text: string): string;
}

const FOOTER_LENGTH = 100;
const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;" };

const withEntities = (text: string): string =>
  text.replace(/[&<>]/g, (sign) => ENTITIES[sign] ?? sign);
/** A zero-width space breaks up a fence, and the mentions that Mattermost and others take from bare text. */
const withoutFences = (text: string): string =>
  text.replace(/`(?=`)|@(?=(?:channel|here|everyone|all|group)\b)/gi, "$&\u200b");

export const SLACK_MARKUP: ChatMarkup = {
  bold: ["*", "*"],
  block: ["```\n", "\n```"],
  escape: (text) => withoutFences(withEntities(text)),
};

export const DISCORD_MARKUP: ChatMarkup = {
  bold: ["**", "**"],
  block: ["```\n", "\n```"],
  escape: withoutFences,
  escapeHeading: (text) => text.replace(/[\\*_~`|<[]/g, "\\$&"),
};

export const TELEGRAM_MARKUP: ChatMarkup = {
  bold: ["<b>", "</b>"],
  block: ["<pre>", "</pre>"],
  escape: withEntities,
};

/** At most `most` characters. */
export function chatText(alert: Alert, markup: ChatMarkup, most: number): string {
  const { bold, block, escape: escapeBlock, escapeHeading = escapeBlock } = markup;
  const { subject, origin } = compose({ ...alert, items: [] });
  const [first = "", second] = [subject, origin].flatMap((part) =>
    // Outside the block, any @name is a mention.
    part ? escapeHeading(part).replace(/(?<!\w)@(?=\w)/g, "@\u200b") : [],
  );
  const heading = bold.join(first) + (second ? ` (${second})` : "");
  const sizeLimit = most - heading.length - FOOTER_LENGTH;
  const { body, footer } = compose(alert, sizeLimit, (text) => escapeBlock(text).length);
  return [heading, block.join(escapeBlock(body)), footer].filter(Boolean).join("\n");
}
