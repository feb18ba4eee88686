// pg reads no key=value pairs and no lists of hosts, and gives sslmode another meaning than libpq does.

import { decodeCredential, reject } from "@pipewright/cli-kit";
import type { Pair } from "./parameters.ts";

const URL_FORM =
  /^postgres(?:ql)?:\/\/(?:([^:/?]*)(?::(.*))?@)?([^/?@]*)(?:\/([^?]*))?(?:\?(.*))?$/is;
const HOST_AND_PORT = /^(?:\[([^\]]+)\]|([^:[\]]*))(?::(\d*))?$/;
const PAIR = /\s*(\w+)\s*=\s*(?:'((?:[^'\\]|\\.)*)'|((?:[^\s'\\]|\\.)(?:[^\s\\]|\\.)*|$))\s*/gsy;

function refuse(): never {
  return reject(
    'write the connection like postgres://USER:PASSWORD@HOST:PORT/DATABASE, or "host=HOST user=USER dbname=DATABASE"',
  );
}

export function readConnectionString(text: string): Pair[] {
  if (/^[\p{L}\d_.-]+$/u.test(text)) return [["dbname", text]];
  // An @ after the ? belongs to a parameter, if the URL can be read that way.
  const [, base = "", query] = /^([^?]*)(?:\?(\w+=.*))?$/s.exec(text) ?? [];
  const fromUrl = readUrl(base, query) ?? readUrl(text, undefined);
  if (fromUrl) return fromUrl;
  const pairs = [...text.matchAll(PAIR)];
  if (pairs.map(([whole]) => whole).join("") !== text) refuse();
  return pairs.map(([, key = "", quoted, bare = ""]) => [
    key,
    (quoted ?? bare).replace(/\\(.)/gs, "$1"),
  ]);
}

function readUrl(text: string, outerQuery: string | undefined): Pair[] | undefined {
  const [url, user, password, hosts = "", dbname, query = outerQuery] = URL_FORM.exec(text) ?? [];
  const servers = hosts.split(",").map((each) => HOST_AND_PORT.exec(each));
  if (!url || servers.includes(null)) return undefined;
  const host = servers.map((server) => server?.[1] ?? server?.[2]).join(",");
  const port = servers.map((server) => server?.[3]).join(",");
  const inPath = Object.entries({ user, password, host, port, dbname }).filter(([, each]) => each);
  const inQuery = (query ?? "")
    .split("&")
    .filter(Boolean)
    .map((pair) => (pair === "ssl=true" ? "sslmode=require" : pair).split(/=(.*)/s));
  return [...inPath, ...inQuery].map(([key = "", value = ""]) => [key, decodeCredential(value)]);
}
