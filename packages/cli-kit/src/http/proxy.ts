import type { Agent } from "node:http";
import { reject } from "../errors/errors.ts";
import { option } from "../flags/declaration.ts";
import { decodeCredential } from "../secrets/urls.ts";

export type ProxyChoice = URL | "env" | undefined;

export const proxyFlag = option<ProxyChoice>(
  {
    name: "URL",
    parse: (text) => (text === "env" ? text : text.trim() ? parseProxy(text.trim()) : undefined),
  },
  {
    help: "Use this HTTP proxy, or with env that of http_proxy, https_proxy and no_proxy",
    secret: true,
    negated: "",
  },
);

function parseProxy(text: string): URL {
  const source = text.includes("://") ? text : `http://${text}`;
  const url = URL.canParse(source) ? new URL(source) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || (!text.includes("://") && !url.port))
    reject("write the proxy as http://[USER:PASSWORD@]HOST:PORT; SOCKS is not supported");
  // The agents decode these, and fail at a % that starts no escape.
  url.username = encodeURIComponent(decodeCredential(url.username));
  url.password = encodeURIComponent(decodeCredential(url.password));
  return url;
}

/** False for a connection of its own, with no proxy. */
export async function agentFor(
  url: URL,
  choice: ProxyChoice,
  signal: AbortSignal,
): Promise<Agent | false> {
  const named = choice === "env" ? (await import("proxy-from-env")).getProxyForUrl(url.href) : "";
  // The library gives a proxy without a scheme that of the site, where curl takes http.
  const isBare = !/:\/\//.test(process.env.https_proxy || process.env.HTTPS_PROXY || "://");
  const proxy =
    choice === "env"
      ? named && parseProxy(isBare ? named.replace(/^https:/, "http:") : named)
      : choice;
  if (!proxy || (choice === "env" && (await isExempt(url)))) return false;
  return url.protocol === "https:"
    ? new (await import("https-proxy-agent")).HttpsProxyAgent(proxy, { signal })
    : new (await import("http-proxy-agent")).HttpProxyAgent(proxy, { signal });
}

/** What curl takes from no_proxy beyond the library: a domain covers the hosts below it, and a network its addresses. */
async function isExempt({ hostname }: URL): Promise<boolean> {
  const { BlockList, isIP } = await import("node:net");
  const host = hostname.replace(/^\[|\]$/g, "");
  const familyOf = (address: string): "ipv4" | "ipv6" => (isIP(address) === 6 ? "ipv6" : "ipv4");
  const entries = (process.env.no_proxy || process.env.NO_PROXY || "").toLowerCase();
  return entries.split(/[,\s]+/).some((entry) => {
    const [name = "", bits] = entry.replace(/^\./, "").split("/");
    if (bits === undefined) return name !== "" && `.${host}`.endsWith(`.${name}`);
    if (!isIP(name) || !/^\d+$/.test(bits) || Number(bits) > (isIP(name) === 6 ? 128 : 32))
      return false;
    const network = new BlockList();
    network.addSubnet(name, Number(bits), familyOf(name));
    return network.check(host, familyOf(host));
  });
}
