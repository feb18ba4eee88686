// pg logs in however the server asks. channel_binding and require_auth say which ways are good enough.

import { listChoices, reject } from "@pipewright/cli-kit";
import type { Client } from "pg";
import type { Parameters } from "./parameters.ts";

const SCRAM = "scram-sha-256";
const METHODS = ["password", "md5", "gss", "sspi", SCRAM, "oauth", "none"];

export function allowedMethods({ require_auth }: Parameters): readonly string[] {
  if (!require_auth) return METHODS;
  const words = require_auth.split(",");
  const forbids = require_auth.startsWith("!");
  const named = METHODS.filter((method) => words.includes(forbids ? `!${method}` : method));
  if (named.length !== words.length)
    reject(`require_auth takes a list of ${listChoices(METHODS)}, with ! before all or none`);
  return forbids ? METHODS.filter((method) => !named.includes(method)) : named;
}

/** One login, as the server's messages show it. */
export class Login {
  private method = "none";
  private canBind = false;
  private isProven = false;

  constructor(
    private readonly parameters: Parameters,
    private readonly isEncrypted: boolean,
  ) {}

  follow({ connection }: Client): void {
    connection
      .on("authenticationCleartextPassword", () => this.begin("password", []))
      .on("authenticationMD5Password", () => this.begin("md5", []))
      .on("authenticationSASL", ({ mechanisms }: { mechanisms: string[] }) =>
        this.begin(mechanisms.includes("OAUTHBEARER") ? "oauth" : SCRAM, mechanisms),
      )
      .on("authenticationSASLFinal", () => {
        this.isProven = true;
      });
  }

  /** Before a password is given away. */
  checkRequest(): void {
    const { method, parameters } = this;
    const way = method === "none" ? "no password" : `a login by ${method}`;
    if (method === "oauth") reject("it asks for a login by OAuth, which cannot be used");
    if (!allowedMethods(parameters).includes(method))
      reject(`it asks for ${way}, which require_auth does not allow`);
    if (parameters.channel_binding === "require" && !this.canBind)
      reject(`channel_binding=require needs TLS and ${SCRAM}, and the server does not offer both`);
  }

  /** A false server could leave out the request, or its own proof. */
  checkResult(): void {
    this.checkRequest();
    if (this.method === SCRAM && !this.isProven) reject("it did not finish the login");
  }

  private begin(method: string, mechanisms: readonly string[]): void {
    this.method = method;
    this.canBind = this.isEncrypted && mechanisms.includes("SCRAM-SHA-256-PLUS");
    this.isProven = false;
  }
}
