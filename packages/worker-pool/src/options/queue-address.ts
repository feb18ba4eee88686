import { decodeCredential, reject, type ValueType } from "@pipewright/cli-kit";

export interface QueueAddress {
  readonly host: string;
  readonly port: number;
  readonly db: number;
  readonly username: string | undefined;
  readonly password: string | undefined;
  readonly usesTls: boolean;
}

export const queueAddress: ValueType<QueueAddress> = {
  name: "URL",
  parse(text) {
    const url = URL.canParse(text) ? new URL(text) : undefined;
    // The value is not repeated, since it may hold a password.
    if (
      !url?.hostname ||
      !/^rediss?:$/.test(url.protocol) ||
      !/^\/?\d*$/.test(url.pathname) ||
      url.search ||
      url.hash
    )
      reject(
        "write the queue as redis://[[USER]:PASSWORD@]HOST[:PORT][/DB], with any signs in the password %-encoded",
      );
    return {
      host: url.hostname.replace(/^\[|\]$/g, ""),
      port: Number(url.port || 6379),
      db: Number(url.pathname.slice(1)),
      username: decodeCredential(url.username) || undefined,
      password: decodeCredential(url.password) || undefined,
      usesTls: url.protocol === "rediss:",
    };
  },
};
