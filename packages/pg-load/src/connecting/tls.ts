import { createPrivateKey, X509Certificate } from "node:crypto";
import { readdirSync } from "node:fs";
import { isIP } from "node:net";
import { type ConnectionOptions, checkServerIdentity, type PeerCertificate } from "node:tls";
import {
  attempt,
  describeError,
  type Messages,
  reject,
  systemAuthorities,
} from "@pipewright/cli-kit";
import type { Parameters } from "./parameters.ts";
import { inHome, readIfThere } from "./user-files.ts";

/** The ways to try a host, in order, where false is without TLS. */
export type TlsWays = (host: string) => (ConnectionOptions | false)[];

const REVOCATION_LIST = /-----BEGIN X509 CRL-----[^-]+-----END X509 CRL-----/g;

export async function planTls(parameters: Parameters, messages: Messages): Promise<TlsWays> {
  const { sslrootcert, sslnegotiation, sslsni = "1" } = parameters;
  const usesSystem = sslrootcert === "system";
  const mode = parameters.sslmode ?? (usesSystem ? "verify-full" : "prefer");
  const verifies = mode.startsWith("verify");
  if (sslnegotiation === "direct" && !verifies && mode !== "require")
    reject("sslnegotiation=direct needs sslmode=require or more");
  if (usesSystem && mode !== "verify-full") reject("sslrootcert=system needs sslmode=verify-full");
  if (mode === "disable") return () => [false];

  const read = (named: string | undefined, usual: string): Buffer | undefined => {
    const bytes = readIfThere(named ?? inHome(`.postgresql/${usual}`));
    if (!bytes && named) messages.warn(`${named} does not exist, so it is not used`);
    return bytes;
  };
  const root = usesSystem ? undefined : read(sslrootcert, "root.crt");
  if (!root && verifies && !usesSystem && (sslrootcert || mode === "verify-ca"))
    reject(`sslmode=${mode} needs a root certificate, in sslrootcert or ~/.postgresql/root.crt`);
  const shared: ConnectionOptions = {
    ca: root ?? (verifies ? await systemAuthorities() : undefined),
    crl: root && revocationLists(parameters),
    ...clientCertificate(parameters, read),
    rejectUnauthorized: verifies || root !== undefined,
    minVersion: parameters.ssl_min_protocol_version,
    maxVersion: parameters.ssl_max_protocol_version,
  };
  return (host) => {
    const tls: ConnectionOptions = {
      ...shared,
      ...(sslsni.startsWith("1") && !isIP(host) && { servername: host }),
      checkServerIdentity: (_, certificate) =>
        mode === "verify-full" ? checkName(host, certificate) : undefined,
    };
    return mode === "allow" ? [false, tls] : mode === "prefer" ? [tls, false] : [tls];
  };
}

function revocationLists({ sslcrl, sslcrldir }: Parameters): string[] {
  const inFolder = sslcrldir ? (attempt(() => readdirSync(sslcrldir)) ?? []) : [];
  const paths = [
    sslcrl ?? (sslcrldir ? [] : inHome(".postgresql/root.crl")),
    // As `openssl rehash` names them.
    inFolder.filter((name) => /\.r\d+$/.test(name)).map((name) => `${sslcrldir}/${name}`),
  ].flat();
  const lists = paths.flatMap((path) => readIfThere(path)?.toString().match(REVOCATION_LIST) ?? []);
  if (sslcrldir && lists.length === 0)
    reject(`sslcrldir ${sslcrldir} has no revocation list; prepare it with openssl rehash`);
  return lists;
}

function clientCertificate(
  { sslcert, sslkey, sslpassword: passphrase, sslcertmode }: Parameters,
  read: (named: string | undefined, usual: string) => Buffer | undefined,
): ConnectionOptions {
  const cert = sslcertmode === "disable" ? undefined : read(sslcert, "postgresql.crt");
  if (!cert && sslcertmode === "require")
    reject("sslcertmode=require needs a certificate in sslcert");
  if (!cert) return {};
  const key = read(sslkey, "postgresql.key") ?? reject("the client's certificate needs an sslkey");
  const isPem = (bytes: Buffer): boolean => bytes.includes("-----BEGIN");
  try {
    const format = isPem(key) ? "pem" : "der";
    const opened = createPrivateKey({ key, format, type: "pkcs8", passphrase });
    return {
      cert: isPem(cert) ? cert : new X509Certificate(cert).toString(),
      key: opened.export({ format: "pem", type: "pkcs8" }),
    };
  } catch (error) {
    return reject(`cannot use sslcert with sslkey and sslpassword: ${describeError(error)}`);
  }
}

/** Unlike Node, libpq also finds an address among a certificate's names. */
function checkName(host: string, certificate: PeerCertificate): Error | undefined {
  const { subjectaltname = "", subject } = certificate;
  const isNamed =
    subjectaltname.split(", ").includes(`DNS:${host}`) ||
    (!subjectaltname.includes("IP Address:") && subject?.CN === host);
  return isIP(host) && isNamed ? undefined : checkServerIdentity(host, certificate);
}
