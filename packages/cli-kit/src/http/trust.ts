// Node trusts only its own list of authorities, where curl trusts the system's.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { SecureContext } from "node:tls";
import { attempt } from "../errors/errors.ts";

/** Those of Debian and Alpine, Red Hat, SUSE, and the BSDs. */
const SYSTEM_STORES = [
  "/etc/ssl/certs/ca-certificates.crt",
  "/etc/pki/tls/certs/ca-bundle.crt",
  "/etc/ssl/ca-bundle.pem",
  "/etc/ssl/cert.pem",
];
const CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g;

let context: Promise<SecureContext> | undefined;

/** Trusts Node's authorities, the system's, and those that the usual variables name. */
export function trustedAuthorities(): Promise<SecureContext> {
  context ??= Promise.all([import("node:tls"), systemAuthorities()]).then(([tls, ca]) =>
    tls.createSecureContext({ ca }),
  );
  return context;
}

/** The same, as certificates. */
export async function systemAuthorities(): Promise<string[]> {
  const { rootCertificates } = await import("node:tls");
  const { NODE_EXTRA_CA_CERTS, SSL_CERT_FILE, CURL_CA_BUNDLE, SSL_CERT_DIR = "" } = process.env;
  const inFolders = SSL_CERT_DIR.split(":").flatMap((folder) =>
    (attempt(() => readdirSync(folder)) ?? []).map((name) => join(folder, name)),
  );
  const texts = [NODE_EXTRA_CA_CERTS, SSL_CERT_FILE, CURL_CA_BUNDLE, ...inFolders, ...SYSTEM_STORES]
    .flatMap((path) => (path && attempt(() => readFileSync(path, "latin1"))) || [])
    .concat(rootCertificates);
  // Most stand in several lists, and each takes time to parse.
  const certificates = texts.flatMap((text) => text.match(CERTIFICATE) ?? []);
  const distinct = new Map(certificates.map((pem) => [pem.replace(/\s/g, ""), pem]));
  return [...distinct.values()];
}
