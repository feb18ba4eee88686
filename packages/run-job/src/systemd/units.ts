import { mkdirSync, readdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import {
  describeError,
  Exit,
  escapeControls,
  formatDuration,
  isTerminal,
  readEach,
  reject,
  replaceFile,
} from "@pipewright/cli-kit";
import type { JobContext } from "../context.ts";
import { executablePath, nodeFolders } from "../executable.ts";
import type { JobDefinition } from "../jobs/job.ts";
import { skippedNightWarning, vixieWarning } from "../jobs/pitfalls.ts";
import { toCalendars } from "./calendar.ts";

const PREFIX = "pipewright-job-";
const BOOT_PREFIX = "pipewright-reboot-";
/** That of the installed units, whose spool the jobs share. */
const UNITS_STATE = "/var/lib/pipewright";
const HEADING = "# Written by run-job --units. To change it, use: systemctl edit";
const SYSTEM_PATH = "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin";
/** systemd waits 90 seconds for any other service. */
const USUAL_GRACE_MS = 80_000;
const AFTER_GRACE_MS = 10_000;

export async function writeUnits(context: JobContext): Promise<number> {
  const { options, io, catalog } = context;
  const folder = options.units ?? "";
  const jobs = catalog.readScheduled(io.operands);
  const files = new Map(
    readEach(jobs, (job): [string, string][] => [
      [`${PREFIX}${job.name}.service`, serviceOf(job, context)],
      [`${BOOT_PREFIX}${job.name}.service`, bootServiceOf(job, context)],
      [`${PREFIX}${job.name}.timer`, timerOf(job)],
    ]).flat(),
  );
  try {
    mkdirSync(folder, { recursive: true });
    for (const [name, text] of files) replaceFile(join(folder, name), text);
  } catch (error) {
    reject(`cannot write the units into ${folder}: ${describeError(error)}`);
  }

  for (const warning of jobs.flatMap((job) => [vixieWarning(job), skippedNightWarning(job)]))
    if (warning) io.messages.warn(warning);
  const timers = [...files.keys()].filter((name) => name.endsWith(".timer"));
  if (jobs.length === 0) io.messages.warn(`no job in ${options.config} has a schedule`);
  else if (await isTerminal(2))
    io.messages.info(
      `to start them: systemctl daemon-reload && systemctl enable --now ${timers.join(" ")}`,
    );
  const isLeftOver = (name: string): boolean =>
    name.startsWith(PREFIX) && name.endsWith(".timer") && !files.has(name);
  for (const name of io.operands.length > 0 ? [] : readdirSync(folder).filter(isLeftOver))
    io.messages.warn(
      `${name} is for no scheduled job of this config; if it is left over, disable and remove it`,
    );
  return Exit.ok;
}

function serviceOf({ name }: JobDefinition, context: JobContext): string {
  return `${HEADING}
[Unit]
Description=pipewright job ${name}
${startOfService(name, [], context)}
# Skipped, since the job was running already.
SuccessExitStatus=${Exit.tryLater}
# A stop signals run-job alone, which lets the job finish.
KillMode=mixed
TimeoutStopSec=${Math.ceil((graceOf(context) + AFTER_GRACE_MS) / 1000)}
`;
}

function bootServiceOf({ name }: JobDefinition, context: JobContext): string {
  return `${HEADING}
[Unit]
Description=Whether a reboot has cut the pipewright job ${name} short
Before=${PREFIX}${name}.service
${startOfService(name, ["--after-boot"], context)}
`;
}

function graceOf({ options, io }: JobContext): number {
  return io.sourceOf("grace") === "default" ? USUAL_GRACE_MS : options.grace;
}

/** From the end of [Unit] to the command. */
function startOfService(name: string, mode: readonly string[], context: JobContext): string {
  const { options, io, catalog, store } = context;
  // What the config file says is read from it at each run.
  const metricsFile =
    io.sourceOf("metricsFile") === "config file" ? undefined : options.metricsFile;
  const flags = {
    config: catalog.path,
    env: options.env,
    dotenv: options.dotenv && resolve(options.dotenv),
    // So that a run by hand shares the lock and the history with the timer's.
    "state-dir": store.folder,
    "metrics-file": metricsFile && resolve(metricsFile),
    grace: formatDuration(graceOf(context)),
  };
  const words = Object.entries(flags).flatMap(([flag, value]) =>
    value ? [`--${flag}`, value] : [],
  );
  const executable = executablePath();
  if (/['"\\]/.test(executable))
    reject(`systemd cannot run ${executable}, for the quote or backslash in its path`);
  const path = [...new Set([...nodeFolders(), ...SYSTEM_PATH.split(":")])].join(":");
  const state = process.getuid?.() === 0 ? ` STATE_DIRECTORY=${UNITS_STATE}` : "";
  return `Documentation=man:run-job(1)
Wants=network-online.target
After=network-online.target
OnFailure=pipewright-failure@%n.service

[Service]
Type=oneshot
Environment=${quote(`PATH=${path}`)}${state}
WorkingDirectory=${plain(dirname(catalog.path))}
ExecStart=${quote(executable)} ${[...words, ...mode, name].map((word) => quote(word.replaceAll("$", "$$$$"))).join(" ")}`;
}

function timerOf({ name, schedule, zone, jitterMs, catchesUp = true }: JobDefinition): string {
  const calendars = schedule?.pattern
    ? (toCalendars(schedule.pattern) ??
      reject(`the schedule of ${name} has + together with # or L, which systemd cannot express`))
    : undefined;
  const times = calendars?.map((calendar) => `OnCalendar=${calendar}${zone ? ` ${zone}` : ""}`) ?? [
    "OnBootSec=1s",
  ];
  if (jitterMs) times.push(`RandomizedDelaySec=${jitterMs / 1000}`);
  return `${HEADING}
[Unit]
Description=Schedule of the pipewright job ${name}
Documentation=man:run-job(1)
Wants=pipewright-spool.timer ${BOOT_PREFIX}${name}.service

[Timer]
${times.join("\n")}
AccuracySec=1s
Persistent=${catchesUp}

[Install]
WantedBy=timers.target
`;
}

/** For a setting that takes its line as it stands, but for specifiers. */
function plain(text: string): string {
  if (escapeControls(text) !== text || /[\s\\]$/.test(text))
    reject(
      `a unit cannot name "${text}"; use a path with no control character, and no space or backslash at its end`,
    );
  return text.replaceAll("%", "%%");
}

/** One word of a command line, by systemd.syntax(7). */
function quote(word: string): string {
  return plain(/^[\w@%+=:,./-]+$/.test(word) ? word : `"${word.replace(/["\\]/g, "\\$&")}"`);
}
