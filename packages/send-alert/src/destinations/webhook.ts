import type { Header } from "@pipewright/cli-kit";
import { compose, plainText } from "../message.ts";
import type { Destination } from "./destination.ts";
import { postJson, secretsOf } from "./post.ts";

export function webhook(url: URL, headers: readonly Header[]): Destination {
  return {
    kind: "webhook",
    name: `the webhook at ${url.host}`,
    identity: url.href,
    secrets: secretsOf(url, headers),
    spacingMs: 0,
    send(alert, signal) {
      const { id, time, host, total } = alert;
      const message = compose(alert);
      const records = message.items.map(({ text, count }) => ({ text: text.trimEnd(), count }));
      const payload = {
        id,
        time,
        host,
        subject: message.subject ?? null,
        text: plainText(message),
        total,
        left_out: message.leftOut,
        records,
      };
      return postJson(url, headers, payload, signal);
    },
  };
}
