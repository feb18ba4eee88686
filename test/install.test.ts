import { statSync } from "node:fs";
import { expect, test } from "vitest";
import { make } from "./support/systemd.ts";
import { ROOT, scratch, TOOLS } from "./support/tools.ts";

const CONFIG = "stage/etc/pipewright/config.yaml";

function staged(prefix = "/opt/pw") {
  const box = scratch();
  const run = (target) => make(box, target, `PREFIX=${prefix}`, `DESTDIR=${box.path("stage")}`);
  const files = () => box.shell("find stage ! -type d | sort").out.trimEnd().split("\n");
  return { box, run, files };
}

test("install puts every tool with its manuals under PREFIX, and enables nothing", () => {
  const { box, run, files } = staged();
  expect(run("install").status).toBe(0);
  const wanted = TOOLS.flatMap((tool) => [
    `bin/${tool}`,
    `share/man/man1/${tool}.1`,
    `share/bash-completion/completions/${tool}`,
    `share/zsh/site-functions/_${tool}`,
    `share/fish/vendor_completions.d/${tool}.fish`,
  ]);
  expect(files()).toEqual(expect.arrayContaining(wanted.map((path) => `stage/opt/pw/${path}`)));
  expect(files().filter((path) => !path.startsWith("stage/opt/pw/"))).toEqual([CONFIG]);
  expect(files().filter((path) => path.includes(".wants"))).toEqual([]);
  expect(statSync(box.path(CONFIG)).mode & 0o777).toBe(0o600);

  const unit = box.read("stage/opt/pw/lib/systemd/system/pipewright-health.service");
  expect(unit).toContain("/opt/pw/lib/pipewright/pipelines/health.sh");
  expect(unit).toContain("PATH=/opt/pw/bin:");
  expect(unit).not.toContain("stage");
});

test("what is installed needs nothing from the clone, and reads the example config", () => {
  const { box, run } = staged();
  run("install");
  const mentions = `grep -rlIF '${ROOT}' stage; find stage -type l -exec readlink -f {} + | grep -v "^$(pwd -P)/"`;
  expect(box.shell(mentions).out).toBe("");
  box.shell("mv stage moved");
  for (const tool of TOOLS) {
    const args = ["--config", CONFIG.replace("stage", "moved"), "--print-config"];
    expect(box.run(`moved/opt/pw/bin/${tool}`, args)).toMatchObject({ status: 0, err: "" });
  }
});

test("the config is never overwritten, and is all that uninstall leaves", () => {
  const { box, run, files } = staged();
  run("install");
  box.write(CONFIG, "# mine\n");
  expect(run("install").status).toBe(0);
  expect(run("uninstall").status).toBe(0);
  expect(files()).toEqual([CONFIG]);
  expect(box.read(CONFIG)).toBe("# mine\n");
});

test.each(["opt", "/my tools"])(
  "a PREFIX of %s, which no unit could name, is refused",
  (prefix) => {
    const { box, run } = staged(prefix);
    expect(run("install")).toMatchObject({ status: 2, err: expect.stringContaining(prefix) });
    expect(box.exists("stage")).toBe(false);
  },
);
