import { expect } from "vitest";
import { jsonLines, scratch } from "../../../test/support/tools.ts";

export async function watching(args = "", prepare = "", options = {}) {
  const tools = scratch();
  tools.shell(`mkdir in; ${prepare}`);
  const running = tools.start(
    "watch-dir",
    [
      "-o",
      "json",
      "--settle",
      "50ms",
      "--rescan",
      "1h",
      ...`${args} ${options.dir ?? "in"}`.trim().split(" "),
    ],
    options,
  );
  await expect.poll(() => running.err).toContain("watch-dir: ready\n");
  const events = () => jsonLines(running.out).map(({ event, path }) => `${event} ${path}`);
  return {
    ...tools,
    running,
    events,
    sees: (...expected) => expect.poll(() => events().sort()).toEqual(expected.sort()),
  };
}
