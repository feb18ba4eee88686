import { expect } from "vitest";
import { ROOT } from "./tools.ts";

/** Into a scratch folder. Resolves to the URL of the stand-in, which serves the copy's folder `site`. */
export async function copyExample(box, name) {
  box.shell(`cp -R '${ROOT}examples/${name}/.' . && mkdir -p site`);
  const server = box.start("node", [`${ROOT}examples/stand-in.mjs`, "site", "0"]);
  await expect.poll(() => server.out).toContain("\n");
  return server.out.trim();
}
