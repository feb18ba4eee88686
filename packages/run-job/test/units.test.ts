import { Cron } from "croner";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { commandOf } from "../../../test/support/systemd.ts";
import { lacks, ROOT } from "../../../test/support/tools.ts";
import { withJobs } from "./support.ts";

const RUNS = 40;
const BASE = "2027-12-20 00:00:01";

function field(least, most) {
  const number = fc.integer({ min: least, max: most });
  const range = fc.tuple(number, number).map(([a, b]) => `${Math.min(a, b)}-${Math.max(a, b)}`);
  const step = fc.integer({ min: 2, max: 6 });
  const part = fc.oneof(
    number.map(String),
    range,
    fc.tuple(range, step).map((both) => both.join("/")),
  );
  return fc.oneof(
    fc.constant("*"),
    step.map((n) => `*/${n}`),
    fc.array(part, { minLength: 1, maxLength: 3 }).map(String),
  );
}

const KNOWN = [
  ...[
    "@hourly",
    "@daily",
    "@weekly",
    "@monthly",
    "@yearly",
    "0 9 * * mon-fri",
    "0 0 5 * 0",
    "0 0 13 * FRI",
  ],
  ...[
    "0 0 * * 7",
    "0 0 * * 5-7",
    "0 0 1-31 * 1",
    "0 0 1 * 0-6",
    "0 0 29 2 *",
    "0 0 31 * *",
    "0 0 */2 * 1",
    "0 0 30 2 1",
  ],
  ...[
    "0 0 L * *",
    "0 0 1,L feb,mar 3",
    "0 0 * * 5#2",
    "0 0 * * 1#5",
    "0 0 1 * 5L",
    "0 0 1-7 * +MON",
    "*/20 30 4 * * *",
  ],
];

describe.skipIf(lacks("systemd-analyze"))("with systemd", () => {
  test("timers fire when croner says, for any schedule", () => {
    const random = fc.sample(
      fc.tuple(field(0, 59), field(0, 23), field(1, 29), field(1, 12), field(0, 7)),
      120,
    );
    const schedules = [...KNOWN, ...random.map((fields) => fields.join(" "))];
    const box = withJobs(
      Object.fromEntries(schedules.map((schedule, n) => [`j${n}`, { schedule, run: "true" }])),
    );
    const err = expect.stringMatching(/^(.*Vixie cron.*\n)*$/);
    expect(box.job("--units units")).toMatchObject({ status: 0, out: "", err });

    for (const [n, schedule] of schedules.entries()) {
      const calendars = [
        ...box.read(`units/pipewright-job-j${n}.timer`).matchAll(/^OnCalendar=(.*)/gm),
      ].map(([, value]) => value);
      const { out, status } = box.run("systemd-analyze", [
        "calendar",
        `--base-time=${BASE}`,
        `--iterations=${RUNS}`,
        ...calendars,
      ]);
      const times = [...out.matchAll(/(?:Next elapse|Iter\S* #\d+): \w+ (\S+) (\S+)/g)].map(
        ([, day, time]) => `${day}T${time}.000Z`,
      );
      const wanted = new Cron(schedule)
        .nextRuns(RUNS, new Date(`${BASE}Z`))
        .map((date) => date.toISOString());
      // systemd's calendar ends with the year 2199.
      const known = (time) => time < "2199";
      expect([schedule, status, [...new Set(times)].sort().slice(0, RUNS).filter(known)]).toEqual([
        schedule,
        0,
        wanted.filter(known),
      ]);
    }
  });

  test("units pass verify whatever the path, and their command shares the history with runs by hand", () => {
    const box = withJobs(
      { j: { schedule: "@daily", run: "echo 100% $WHO" }, manual: { run: "true" } },
      { ".env": "WHO=you" },
    );
    const config = box.path(`a b%n $HOME \${X} "q"/jobs.yaml`);
    box.run("install", ["-D", "jobs.yaml", config]);
    box.run("run-job", ["--config", config, "--dotenv", ".env", "--units", "units"]);
    expect(box.shell("ls units; systemd-analyze verify --man=no units/*")).toMatchObject({
      status: 0,
      out: "pipewright-job-j.service\npipewright-job-j.timer\npipewright-reboot-j.service\n",
      err: "",
    });
    expect(box.read("units/pipewright-job-j.timer")).toContain("Persistent=true\n");

    const { words, env } = commandOf(box.read("units/pipewright-job-j.service"));
    expect(words.slice(0, 3)).toEqual([`${ROOT}bin/run-job`, "--config", config]);
    expect(box.run("env", ["-i", "-C", "/", `PATH=${env.PATH}`, ...words]).out).toBe("100% you\n");
    expect(box.history()).toMatchObject([{ status: "ok" }]);
  });
});

test("a timer whose job has gone is pointed out", () => {
  const box = withJobs({ old: { schedule: "@daily", run: "true" } });
  box.job("--units units");
  box.write("jobs.yaml", "jobs:\n  new: {schedule: '@daily', run: 'true'}\n");
  expect(box.job("--units units").err).toContain(
    "pipewright-job-old.timer is for no scheduled job",
  );
});
