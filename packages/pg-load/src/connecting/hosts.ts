import { lookup } from "node:dns/promises";
import { existsSync } from "node:fs";
import { isIP } from "node:net";
import { reject } from "@pipewright/cli-kit";
import type { Parameters } from "./parameters.ts";

/** Where builds of libpq look for a socket if no host is named. */
const SOCKET_FOLDERS = ["/var/run/postgresql", "/run/postgresql", "/tmp"];

/** One entry of the lists host, hostaddr and port. */
export interface Host {
  /** What its certificate calls it. */
  readonly name: string;
  /** A socket is localhost in the one folder that a build of libpq knows, and else goes by its folder. */
  readonly passfileNames: readonly string[];
  /** A name to look up, an address, or a socket's folder. */
  readonly place: string;
  readonly port: number;
  readonly isSocket: boolean;
  /** It is not named and has no socket, so localhost is tried. */
  readonly isGuessed: boolean;
}

export function hostsOf(parameters: Parameters): Host[] {
  const [names, addresses, ports] = [parameters.host, parameters.hostaddr, parameters.port].map(
    (list) => list?.split(","),
  );
  const { length } = addresses ?? names ?? [""];
  if ((names && names.length !== length) || (ports && ports.length > 1 && ports.length !== length))
    reject("the connection's lists of host, hostaddr and port differ in length");
  const hosts = Array.from({ length }, (_, index): Host => {
    const digits = (ports?.[index] ?? ports?.[0])?.trim() || "5432";
    const port = Number(digits);
    if (!/^\d+$/.test(digits) || port < 1 || port > 65_535)
      reject("the connection's port is not a number from 1 to 65535");
    const [name, address] = [names?.[index], addresses?.[index]];
    if (address && !isIP(address)) reject("the connection's hostaddr is not an IP address");
    const usual = (): string | undefined =>
      SOCKET_FOLDERS.find((folder) => existsSync(`${folder}/.s.PGSQL.${port}`));
    const place = address || name || usual() || "localhost";
    const hostName = name || address || "localhost";
    return {
      name: hostName,
      passfileNames: SOCKET_FOLDERS.includes(hostName) ? [hostName, "localhost"] : [hostName],
      place,
      port,
      isSocket: place.startsWith("/"),
      isGuessed: !address && !name && place === "localhost",
    };
  });
  return inOrderOfTries(hosts, parameters);
}

export async function addressesOf(host: Host, parameters: Parameters): Promise<string[]> {
  if (host.isSocket || isIP(host.place)) return [host.place];
  const addresses = (await lookup(host.place, { all: true })).map(({ address }) => address);
  return inOrderOfTries(addresses, parameters);
}

function inOrderOfTries<T>(items: T[], { load_balance_hosts }: Parameters): T[] {
  if (load_balance_hosts !== "random") return items;
  const drawn = items.map((item) => ({ item, lot: Math.random() }));
  return drawn.sort((a, b) => a.lot - b.lot).map(({ item }) => item);
}
