// systemd does not run in the tests, so each unit's ExecStart is run by hand, and never as root.

import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { JOURNAL_REMOTE, journalWriter } from "./support/journal.ts";
import { httpServer } from "./support/servers.ts";
import { commandOf, make } from "./support/systemd.ts";
import { lacks, lines, ROOT, scratch, UNPRIVILEGED } from "./support/tools.ts";

const UNITS = "usr/lib/systemd/system";
const SERVICES = readdirSync(`${ROOT}systemd`).filter((name) => name.endsWith(".service"));

async function installed(config = "") {
  const box = scratch();
  // With a DESTDIR, so that the machine's /etc is left alone.
  make(box, "install", `PREFIX=${box.path("usr")}`, `DESTDIR=${box.path("stage")}`);
  box.shell('mv "stage$PWD/usr" . && mkdir -m 777 state in && chmod 755 .');
  const hook = await httpServer();
  const configure = (more = config, alerts = `webhook: ${hook.url}`) =>
    box.write("config.yaml", `send-alert:\n  retries: 0\n  window: 50ms\n  ${alerts}\n${more}`);
  configure();

  const start = (name, specifiers) => {
    const { words, env } = commandOf(box.read(`${UNITS}/pipewright-${name}.service`), specifiers);
    const folders = { STATE_DIRECTORY: box.path("state"), CREDENTIALS_DIRECTORY: box.path("") };
    const running = box.start(words[0], words.slice(1), {
      env: { ...env, ...folders, HOME: undefined },
      cwd: "/",
      detached: true,
      ...UNPRIVILEGED,
    });
    running.child.stdin.end();
    return running;
  };
  const texts = () => hook.accepted().map(({ text }) => text);
  return { box, hook, configure, start, texts };
}

describe.skipIf(lacks("systemd-analyze"))("systemd-analyze", () => {
  test("verifies every unit", async () => {
    const { box } = await installed();
    const verify = `cd ${UNITS}; SYSTEMD_UNIT_PATH=$PWD: systemd-analyze verify --man=no $(ls | sed 's/@/@srv-x/')`;
    expect(box.shell(verify)).toMatchObject({ status: 0, out: "", err: "" });
  });

  test.each(SERVICES)("gives %s an exposure of 3.0 or less", async (name) => {
    const { box } = await installed();
    const { out } = box.shell(`systemd-analyze security --offline=true ${UNITS}/${name}`);
    expect(Number(/exposure level for .*: (\d+\.\d)/.exec(out)[1])).toBeLessThanOrEqual(3);
  });
});

test("all services are hardened alike", () => {
  const { shell } = scratch();
  const blocks = SERVICES.map(
    (name) => shell(`sed -n '/^# The rest is the same/,/V8 cannot/p' '${ROOT}systemd/${name}'`).out,
  );
  expect(blocks[0]).toContain("ProtectSystem=strict");
  expect(new Set(blocks).size).toBe(1);
});

describe("the error timer", () => {
  async function errorTimer() {
    const setting = await installed();
    const begin = () => setting.start("errors@", { path: setting.box.path("my app.log") });
    const log = (...texts) => setting.box.append("my app.log", lines(...texts));
    return { ...setting, begin, log };
  }

  test("sends each error once, and succeeds when there are none", async () => {
    const { begin, log, texts } = await errorTimer();
    log("INFO fine");
    expect(await begin().ended).toBe(0);
    log("ERROR first");
    expect(await begin().ended).toBe(0);
    expect(await begin().ended).toBe(0);
    log("ERROR second");
    expect(await begin().ended).toBe(0);
    expect(texts()).toEqual([
      expect.stringMatching(/first\s*$/),
      expect.not.stringMatching(/first/),
    ]);
    expect(texts()[1]).toContain("second");
  });

  test("fails when the log cannot be read", async () => {
    const { begin } = await errorTimer();
    expect(await begin().ended).toBe(2);
  });

  test("skips nothing while send-alert has no destination, or its server is down", async () => {
    const { begin, log, texts, configure, hook } = await errorTimer();
    log("ERROR first");
    configure("", "");
    expect(await begin().ended).toBe(2);
    configure();
    hook.replies = [503];
    expect(await begin().ended).toBe(0);
    hook.replies = [200];
    expect(await begin().ended).toBe(0);
    expect(texts()).toEqual([expect.stringContaining("first")]);
  });

  test("skips nothing when send-alert is killed with the lines in hand", async () => {
    const { box, begin, log, texts } = await errorTimer();
    log("ERROR first");
    box.shell("mv usr/bin/send-alert usr/bin/real");
    box.shell(
      `printf '#!/bin/sh\\ncat; kill -9 $$\\n' >usr/bin/send-alert; chmod 755 usr/bin/send-alert`,
    );
    const killed = begin();
    expect([await killed.ended, killed.out]).toEqual([2, "ERROR first\n"]);
    box.shell("mv usr/bin/real usr/bin/send-alert");
    expect(await begin().ended).toBe(0);
    expect(texts()).toEqual([expect.stringContaining("first")]);
  });
});

test("the report covers what is new, and a day without errors is no failure", async () => {
  const { box, start, texts } = await installed();
  for (const day of [lines("ERROR broke", "INFO a", "INFO b"), lines("INFO c", "INFO d"), ""]) {
    box.append("app.log", day);
    expect(await start("report@", { path: box.path("app.log") }).ended).toBe(0);
  }
  expect(texts()[0]).toContain("1 error in 3 records");
  expect(texts()[1]).toMatch(/errors in 2 records/);
});

describe("the drop folder", () => {
  const SCRIPT = `worker-pool:
  shell: |
    echo start "$(basename {path})"
    while [ -e "$(dirname {path})/.hold" ]; do sleep 0.02; done
    grep good {path} >/dev/null || { echo "it has no header" >&2; exit 3; }
    echo end "$(basename {path})"
`;

  test("lets a running job finish at a stop, and does not run it again", async () => {
    const { box, start } = await installed(`${SCRIPT}  line_buffer: true\n`);
    box.write("in/.hold", "");
    box.write("in/a", "good");
    const first = start("drop@", { path: box.path("in") });
    await expect.poll(() => first.out + first.err).toContain("start a");
    first.child.kill("SIGTERM");
    box.shell("rm in/.hold");
    expect([await first.ended, first.out]).toEqual([0, lines("start a", "end a")]);

    box.write("in/b", "good");
    const second = start("drop@", { path: box.path("in") });
    await expect.poll(() => second.out).toContain("end b");
    second.child.kill("SIGTERM");
    expect([await second.ended, second.out]).toEqual([0, lines("start b", "end b")]);
  });

  test("alerts on a file that fails, and goes on", async () => {
    const { box, start, texts } = await installed(SCRIPT);
    box.write("in/spoilt", "bad");
    const running = start("drop@", { path: box.path("in") });
    await expect.poll(texts).toEqual([expect.stringMatching(/spoilt.*it has no header/s)]);
    box.write("in/b", "good");
    await expect.poll(() => running.out).toContain("end b");
    running.child.kill("SIGTERM");
    expect(await running.ended).toBe(0);
  });

  test.each([
    ["the folder is missing", "gone", SCRIPT],
    ["worker-pool has no script", "in", ""],
  ])("fails when %s", async (_, folder, config) => {
    const { box, start } = await installed(config);
    expect(await start("drop@", { path: box.path(folder) }).ended).toBeGreaterThan(0);
  });
});

describe("the health monitor", () => {
  const checks = (url) =>
    `check-health:\n  checks:\n    - {name: shop, url: "${url}", interval: 50ms}\n`;

  test("tells of an outage and of its end, and stops cleanly", async () => {
    const shop = await httpServer([500]);
    const { start, texts } = await installed(checks(shop.url));
    const running = start("health");
    await expect.poll(texts).toEqual([expect.stringMatching(/shop is down/)]);
    shop.replies = [200];
    await expect.poll(() => texts()[1]).toMatch(/shop is up/);
    process.kill(-running.child.pid, "SIGTERM");
    expect(await running.ended).toBe(0);
  });

  test("fails at once without a destination, though all is up", async () => {
    const shop = await httpServer();
    const { start, configure } = await installed(checks(shop.url));
    configure(undefined, "");
    expect(await start("health").ended).toBe(2);
  });

  test("fails without checks", async () => {
    const { start } = await installed();
    expect(await start("health").ended).toBeGreaterThan(0);
  });
});

test("the spool's timer sends a kept alert, also to a URL that was put right", async () => {
  const { box, start, configure, hook, texts } = await installed();
  configure("", `webhook: ${hook.url}/wrong`);
  hook.replies = [404, 200];
  box.write("app.log", "ERROR kept\n");
  expect(await start("errors@", { path: box.path("app.log") }).ended).toBe(0);
  configure();
  expect([await start("spool").ended, texts()]).toEqual([0, [expect.stringContaining("kept")]]);
});

describe.skipIf(lacks(JOURNAL_REMOTE))("with a journal", () => {
  async function withJournal() {
    const setting = await installed();
    const { box } = setting;
    box.write(
      "usr/bin/journalctl",
      `#!/bin/sh\nexec /usr/bin/journalctl --directory '${box.path("j")}' "$@"\n`,
    );
    const write = journalWriter();
    const add = (...entries) => {
      write(box.path("j/a.journal"), entries);
      box.shell("chmod -R a+rX j; chmod 755 usr/bin/journalctl");
    };
    let runs = 0;
    const fail = (reason) => {
      const bySystemd = {
        unit: "systemd",
        _PID: 1,
        UNIT: "shop.service",
        INVOCATION_ID: `run${++runs}`,
      };
      add({ ...bySystemd, MESSAGE: "Starting shop" }, reason, {
        ...bySystemd,
        MESSAGE: "Failed to start shop",
      });
      return setting.start("failure@", { instance: "shop.service" }).ended;
    };
    return { ...setting, add, fail };
  }

  test("its timer sends each error once, without the bookkeeping", async () => {
    const { add, start, texts } = await withJournal();
    add("fine", { PRIORITY: 3, MESSAGE: "drawer stuck" });
    expect([await start("journal").ended, await start("journal").ended]).toEqual([0, 0]);
    expect(texts()).toEqual([
      expect.stringMatching(/ERROR drawer stuck {2}host=web1 app=shop pid=41 unit=shop.service\n$/),
    ]);
  });

  test("the failure unit sends the lines of the run that failed, and the same failure only once", async () => {
    const { fail, hook } = await withJournal();
    for (const reason of ["disk 1 is full", "disk 2 is full", "no route"])
      expect(await fail(reason)).toBe(0);
    expect(hook.accepted()).toMatchObject([
      { subject: "shop.service failed", text: expect.stringContaining("disk 1 is full") },
      { total: 3, text: expect.stringMatching(/Starting shop\n.*no route\n.*Failed to start/) },
    ]);
  });

  test("a mistake in the config does not silence the failure unit", async () => {
    const { box, start, fail, texts } = await withJournal();
    expect(await start("spool").ended).toBe(0);
    box.write("config.yaml", "send-alert: [");
    await fail("config.yaml:1: a bracket is open");
    expect(texts()).toEqual([expect.stringContaining("a bracket is open")]);
  });
});
