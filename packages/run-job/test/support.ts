import { jsonLines, scratch } from "../../../test/support/tools.ts";

export const STATE = ".local/state/pipewright/jobs";

/** A scratch folder whose config has these jobs. JSON is YAML too. */
export function withJobs(jobs, files = {}) {
  const box = scratch({
    "jobs.yaml": typeof jobs === "string" ? jobs : JSON.stringify({ jobs }),
    ...files,
  });
  const settings = (env) => ({ env: { PIPEWRIGHT_CONFIG: "jobs.yaml", ...env } });
  const job = (args, env) => box.run("run-job", args.split(" "), settings(env));
  return {
    ...box,
    job,
    startJob: (args, env) => box.start("run-job", args.split(" "), settings(env)),
    history: (name = "j") => jsonLines(job(`--history ${name} -o json`).out),
  };
}

export const WAIT_FOR_GO = "echo $$ >pid.new; mv pid.new pid; until [ -e go ]; do sleep 0.02; done";
