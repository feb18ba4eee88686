import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { lacks, ROOT, scratch, TOOLS } from "./support/tools.ts";

const BUILD = `${ROOT}scripts/build-deb.sh`;
/** As conda-forge's and Debian's own do. */
const needsLibnode = spawnSync("ldd", [process.execPath]).stdout?.includes("libnode");

/** lintian takes a minute over Node's executable, and several on a busy machine. */
const PATIENT = { timeout: 600_000 };

describe.skipIf(lacks("dpkg-deb") || lacks("lintian"))("the Debian package", PATIENT, () => {
  test.skipIf(needsLibnode)("passes lintian, and has all that the tools need", () => {
    const { run, shell, read, write, path } = scratch();
    expect(run("sh", [BUILD, path("p.deb")])).toMatchObject({ status: 0, err: "" });
    expect(
      shell("lintian --fail-on error,warning -X binaries/spelling p.deb", PATIENT),
    ).toMatchObject({
      status: 0,
      out: "",
    });
    expect(shell("dpkg-deb -f p.deb Depends").out).not.toContain("node");
    expect(shell("dpkg-deb -c p.deb").out).toMatch(
      /^-rw------- root\/root .*\/etc\/pipewright\/config.yaml$/m,
    );

    shell("dpkg-deb -R p.deb root");
    const home = "root/usr/lib/pipewright";
    expect(shell("ls root/usr/bin").out.trim().split("\n")).toEqual(TOOLS.toSorted());
    for (const tool of TOOLS)
      expect(read(`root/usr/bin/${tool}`)).toMatch(/^#!\/usr\/lib\/pipewright\/node\n/);
    expect(read(`${home}/dist/vendor/LICENSES.txt`)).toMatch(/=== assemblyscript .*=== Node.js /s);

    write("jobs.yaml", "jobs:\n  show:\n    run: echo $PATH\n");
    const job = run(`${home}/node`, ["root/usr/bin/run-job", "--config", "jobs.yaml", "show"]);
    expect(job).toMatchObject({ status: 0, out: expect.not.stringContaining(home) });
  });

  test("is refused for a Node that needs libraries of its own", () => {
    const { run, shell, path, exists } = scratch({ node: "#!/bin/sh\ncommand -v dpkg-deb\n" });
    shell("chmod +x node");
    const env = { PATH: `${path(".")}:${process.env.PATH}` };
    expect(run("sh", [BUILD, path("p.deb")], { env })).toMatchObject({
      status: 2,
      err: expect.stringContaining("is not one self-contained file"),
    });
    expect(exists("p.deb")).toBe(false);
  });
});
