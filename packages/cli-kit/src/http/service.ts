import type { ServerResponse } from "node:http";
import type { Io } from "../command/run-command.ts";
import { describeError, reject } from "../errors/errors.ts";
import { option } from "../flags/declaration.ts";
import { buildVersion } from "../runtime/version.ts";
import { type Metric, renderMetrics } from "./metrics.ts";

export interface ListenAddress {
  readonly host: string;
  readonly port: number;
}

const MOST_CONNECTIONS = 256;

function parseAddress(text: string): ListenAddress {
  const [, bracketed, named, port] =
    /^(?:\[([^\]]+)\]:|([^\s:/]*):)?(\d{1,5})$/.exec(text.trim()) ?? [];
  if (port === undefined || Number(port) > 65_535)
    reject(`"${text}" is not an address; write it like 9100, 0.0.0.0:9100 or [::1]:9100`);
  return { host: bracketed ?? (named || "127.0.0.1"), port: Number(port) };
}

export const listenFlag = /* @__PURE__ */ option(
  { name: "[HOST:]PORT", parse: parseAddress },
  { help: "Serve /metrics and /health, on loopback unless a host is given" },
);

/** Serves until the process ends. The health is degraded once the command has reported an error. */
export async function serve(
  { host, port }: ListenAddress,
  { messages }: Io,
  metrics: () => readonly Metric[],
  isHealthy = (): boolean => true,
): Promise<void> {
  const answer = async (method = "", url = ""): Promise<Reply> => {
    const [path] = url.split("?");
    if (path !== "/health" && path !== "/metrics")
      return [404, "text/plain", "try /metrics or /health\n"];
    if (method !== "GET" && method !== "HEAD") return [405, "text/plain", "use GET\n"];
    if (path === "/metrics")
      return [200, "text/plain; version=0.0.4", await renderMetrics(metrics())];
    const status = messages.failed || !isHealthy() ? "degraded" : "ok";
    const health = {
      status,
      version: buildVersion(),
      uptime_seconds: Math.floor(process.uptime()),
    };
    return [status === "ok" ? 200 : 503, "application/json", `${JSON.stringify(health)}\n`];
  };

  const server = (await import("node:http")).createServer(async ({ method, url }, response) =>
    send(response, await answer(method, url)),
  );
  server.maxConnections = MOST_CONNECTIONS;
  const shown = host.includes(":") ? `[${host}]` : host;
  await new Promise<void>((resolve, fail) =>
    server.on("error", fail).listen(port, host, resolve),
  ).catch((error: unknown) => reject(`cannot listen on ${shown}:${port}: ${describeError(error)}`));
  const bound = server.address();
  if (port === 0 && typeof bound === "object")
    messages.info(`listening on http://${shown}:${bound?.port}`);
}

type Reply = readonly [status: number, type: string, body: string];

function send(response: ServerResponse, [status, type, body]: Reply): void {
  const allow = status === 405 && { allow: "GET, HEAD" };
  response.writeHead(status, { "content-type": `${type}; charset=utf-8`, ...allow }).end(body);
}
