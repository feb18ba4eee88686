import {
  type ConfigEntry,
  choice,
  defineCommand,
  file,
  folder,
  group,
  listenFlag,
  type Options,
  option,
  toggle,
} from "@pipewright/cli-kit";

export const command = defineCommand({
  name: "run-job",
  summary: "run a job from the config file, never twice at once",
  operands: "NAME",
  description: [
    'Runs the job NAME from the top-level "jobs:" map of the config file, and keeps a history of its ' +
      "runs. Its output passes through. While it runs, another run of the same job is skipped.",
  ],
  examples: [
    ["run-job --config jobs.yaml backup", "Run a job"],
    ["run-job --list", "See each job's last and next run"],
    ["run-job --history backup -o json | filter-logs", "Find the runs that failed"],
    ["run-job --units /etc/systemd/system", "Write a systemd timer for each scheduled job"],
    ["run-job --daemon --listen 0.0.0.0:9100", "Run the schedules in a container"],
  ],
  sections: {
    Jobs: [
      'A job has "run", a bash script, or "steps", a list of scripts that each have "name" and "run". ' +
        "Scripts run with -e and pipefail, and the first failure ends the try.",
      'It may also have "schedule" (cron, or a word like @daily or @reboot), "timeout" (for each try), "retries" ' +
        '(each starts at the first step), "retry_delay", "env", "cwd", "user" and "on_failure".',
      'With "quiet: true", its output is printed only if it fails. A schedule may have "tz", "jitter" (a ' +
        'random delay of up to this long) and "catch_up" (make up for a run that was missed).',
      '"on_failure" is a script. It gets JOB_NAME, JOB_STEP, JOB_STATUS and JOB_ERROR, and the end of ' +
        "the job's output on its standard input.",
      "All scripts get PIPEWRIGHT_CONFIG and PIPEWRIGHT_ENV, so the tools in them read the same config file.",
    ],
  },
  exitStatuses: {
    0: "The job succeeded",
    1: "The job failed or timed out",
    2: "The usage or the config was wrong, or the state could not be kept",
    75: "The job is running already, so this run was skipped",
  },
  flags: {
    ...group("In place of running a job", {
      list: toggle({
        short: "l",
        help: "List the jobs, with their last and next run",
        scope: "command line",
      }),
      history: toggle({ help: "Print the runs of NAME, oldest first", scope: "command line" }),
      dryRun: toggle({
        short: "n",
        help: "Check the job NAME, or all jobs, and print what would be run",
        scope: "command line",
      }),
      units: option(folder, {
        help: "Write a systemd service and timer into DIR for each scheduled job",
        scope: "command line",
      }),
      daemon: toggle({
        help: "Stay, and run each job on its schedule; SIGHUP reloads the config",
        scope: "command line",
      }),
      afterBoot: toggle({
        help: "Fail, once, if a reboot has cut the last run of NAME short",
        scope: "command line",
      }),
    }),
    ...group("Output and state", {
      output: option(choice("FORMAT", ["text", "json"]), {
        short: "o",
        help: "text or json, for --list and --history",
        default: "text",
      }),
      metricsFile: option(file, {
        help: "After each run, write metrics for Prometheus's textfile collector",
      }),
      listen: listenFlag,
      stateDir: option(folder, { help: "Keep the histories and locks here" }),
    }),
  },
  // Each job is read when it is needed, so that a mistake in one does not stop another.
  table: {
    key: "jobs",
    isTopLevel: true,
    secrets: ["env"],
    read: (jobs: ConfigEntry) => jobs.members,
  },
});

export type JobOptions = Options<typeof command.flags>;
