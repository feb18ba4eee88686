// The values of the flags that name destinations. A URL is never repeated: all of it may be secret.

import { decodeCredential, parseHttpUrl, reject, type ValueType } from "@pipewright/cli-kit";

/** An empty one is none, so that a config file can make it depend on a variable. */
export function webhookUrl(needed?: string): ValueType<URL | undefined> {
  return {
    name: "URL",
    parse(text) {
      if (text.trim() === "") return undefined;
      const url =
        parseHttpUrl(text) ?? reject("the value is not a URL that starts with https:// or http://");
      return needed && !url.searchParams.get(needed)
        ? reject(`the URL needs ?${needed}=... at its end`)
        : url;
    },
  };
}

const ADDRESS = /^[^\s\p{C}@<>()[\],;:"\\]+@[^\s\p{C}@<>()[\],;:"\\]+$/u;

function mailAddress(text: string): string {
  return ADDRESS.test(text)
    ? text
    : reject(`${JSON.stringify(text)} is not a mail address; write it like ops@example.com`);
}

export const mailAddresses: ValueType<string[]> = {
  name: "ADDRESS",
  parse: (text) =>
    text.split(/[,;]/).flatMap((part) => (part.trim() ? mailAddress(part.trim()) : [])),
};

export const mailSender: ValueType<{ name: string; address: string }> = {
  name: "ADDRESS",
  parse(text) {
    const [, name = "", address = text.trim()] =
      /^"?([^\p{C}<>"]*?)"? *<(.*)>$/u.exec(text.trim()) ?? [];
    return { name, address: mailAddress(address) };
  },
};

export interface MailServer {
  readonly host: string;
  readonly port: number;
  readonly startsWithTls: boolean;
  /** From `?tls=`. */
  readonly tls: "off" | "unverified" | undefined;
  readonly user: string;
  readonly password: string;
}

export const smtpUrl: ValueType<MailServer | undefined> = {
  name: "URL",
  parse(text) {
    if (text.trim() === "") return undefined;
    const url = URL.canParse(text) ? new URL(text) : undefined;
    if (!url?.hostname || !/^smtps?:$/.test(url.protocol) || url.pathname.length > 1 || url.hash)
      reject(
        "write the server as smtp://[USER:PASSWORD@]HOST[:PORT], with any signs in the password %-encoded",
      );
    const tls = (["off", "unverified"] as const).find((choice) => url.search === `?tls=${choice}`);
    if (url.search && !tls) reject("only ?tls=off or ?tls=unverified may follow the server");
    const startsWithTls = url.protocol === "smtps:";
    return {
      host: url.hostname.replace(/^\[|\]$/g, ""),
      port: Number(url.port) || (startsWithTls ? 465 : url.username ? 587 : 25),
      startsWithTls,
      tls,
      user: decodeCredential(url.username),
      password: decodeCredential(url.password),
    };
  },
};
