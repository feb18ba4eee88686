import { expect, test } from "vitest";
import { ROOT, scratch, UNPRIVILEGED } from "./support/tools.ts";

test("the packed tools run on their own, with what they load on demand", () => {
  const { shell, write } = scratch({
    "c.yaml": "filter-logs:\n  level: warn\n",
    log: "INFO a\nWARN b\n",
  });
  // Not `npm pack`, which would build again while other tests run the tools.
  const manifest = JSON.parse(shell(`cat '${ROOT}package.json'`).out);
  expect(manifest.dependencies).toBeUndefined();
  shell(
    `mkdir package; cd '${ROOT}'; cp -R package.json ${manifest.files.filter((path) => path[0] !== "!").join(" ")} "$OLDPWD/package"`,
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

  shell("for file in package/dist/lib/filter-logs-*.cache; do echo not bytecode >$file; done");
  expect(shell("./link -c -l all log").out).toBe("2\n");
});

test("a Node without saved bytecode gets it from its first run, in the user's cache if need be", async () => {
  const { shell, start, path } = scratch({ log: "ERROR a\n" });
  shell(`mkdir -p p/dist home; cp -R '${ROOT}bin' p; cp -R '${ROOT}dist/lib' p/dist`);
  const saved = () => shell("find . -name '*.cache' -type f -printf '%h\\n'").out;
  shell("rm p/dist/lib/*.cache; p/bin/filter-logs --version");
  expect(saved()).toBe("");
  expect(shell("p/bin/filter-logs log; p/bin/filter-logs log")).toMatchObject({
    out: "ERROR a\nERROR a\n",
    err: "",
  });
  expect(saved()).toBe("./p/dist/lib\n");

  shell(
    `rm p/dist/lib/*.cache; chmod a+rx .; chmod a-w p/dist/lib; chown ${UNPRIVILEGED.uid ?? process.getuid()} home`,
  );
  for (const _ of ["saves", "loads"]) {
    const filter = start("p/bin/filter-logs", ["log"], {
      ...UNPRIVILEGED,
      env: { HOME: path("home") },
    });
    expect([await filter.ended, filter.out, filter.err]).toEqual([0, "ERROR a\n", ""]);
    expect(saved()).toBe("./home/.cache/pipewright\n");
  }
  shell("chmod u+w p/dist/lib");
});

test("the demo finds the sample's errors and nothing else", () => {
  const { status, out } = scratch().run("sh", [`${ROOT}examples/demo.sh`]);
  expect(status).toBe(0);
  expect(out).toContain("at shop.db.Pool.acquire");
  expect(out).toContain("106 errors in 12,106 records");
  expect(out).not.toContain("recovered from ERROR");
});
