import { expect, test } from "vitest";
import { ROOT, scratch } from "./support/tools.ts";

test("the packed tools run on their own, with what they load on demand", () => {
  const { shell, write } = scratch({
    "c.yaml": "filter-logs:\n  level: warn\n",
    log: "INFO a\nWARN b\n",
  });
  // Not `npm pack`, which would build again while other tests run the tools.
  const manifest = JSON.parse(shell(`cat '${ROOT}package.json'`).out);
  expect(manifest.dependencies).toBeUndefined();
  shell(
    `mkdir package; cd '${ROOT}'; cp -R package.json ${manifest.files.join(" ")} "$OLDPWD/package"`,
  );
  shell(`ln -s package/${manifest.bin["filter-logs"]} link`);
  expect(shell("./link --config c.yaml log")).toMatchObject({ out: "WARN b\n", err: "" });

  shell("mkdir node_modules; ln -s ../package node_modules/pipewright");
  write(
    "use.mts",
    'import { runPool } from "pipewright/worker-pool";\nconst errors: string = await runPool([], 1);\n',
  );
  expect(
    shell(`'${ROOT}node_modules/.bin/tsc' --noEmit --strict --module nodenext use.mts`).out,
  ).toMatch(/^use.mts.*'Error\[\]' is not assignable to type 'string'.\n$/);

  write("package/dist/lib/filter-logs.js.cache", "bytecode from another version of Node");
  expect(shell("./link -c -l all log").out).toBe("2\n");
});

test("the demo finds the sample's errors and nothing else", () => {
  const { status, out } = scratch().run("sh", [`${ROOT}examples/demo.sh`]);
  expect(status).toBe(0);
  expect(out).toContain("at shop.db.Pool.acquire");
  expect(out).toContain("3 errors in 14 records");
  expect(out).not.toContain("recovered from ERROR");
});
