import { CommandError, Exit, type Io, longName, reject, StatusError } from "@pipewright/cli-kit";
import type { JobContext } from "./context.ts";
import { runDaemon } from "./daemon.ts";
import type { JobOptions } from "./flags.ts";
import { printHistory, printList, printPlan } from "./printing.ts";
import { runJob } from "./running/run.ts";
import { INTERRUPTED } from "./running/tries.ts";
import { isService, tellCutShort } from "./systemd/boot.ts";
import { writeUnits } from "./systemd/units.ts";

type Mode = (context: JobContext) => Promise<number>;

const MODES = {
  list: printList,
  history: printHistory,
  dryRun: printPlan,
  units: writeUnits,
  daemon: runDaemon,
  afterBoot: tellCutShort,
} satisfies Partial<Record<keyof JobOptions, Mode>>;

export function chooseMode(options: JobOptions, { operands, sourceOf }: Io): Mode {
  const [key, other] = (Object.keys(MODES) as (keyof typeof MODES)[]).filter(
    (name) => options[name],
  );
  if (key && other)
    reject(`--${longName(key)} does not go with --${longName(other)}; leave one out`);
  if (key !== "daemon" && sourceOf("listen") === "command line") reject("--listen needs --daemon");
  if (key && key !== "history" && key !== "afterBoot") return MODES[key];
  if (operands.length === 0) reject("name a job; --list shows them");
  if (operands.length > 1) reject(`name one job; "${operands[1]}" is left over`);
  return key ? MODES[key] : runNamedJob;
}

async function runNamedJob(context: JobContext): Promise<number> {
  const { catalog, io } = context;
  const name = io.operands[0] ?? "";
  const { job, otherProblems } = catalog.readToRun(name);
  for (const problem of otherProblems) io.messages.warn(problem);

  const { status, error } = await runJob(job, context);
  // systemd counts a one-shot service that dies by its stop signal as failed.
  if (status === "ok" && isService(io)) io.signals.forget();
  if (status === "ok") return Exit.ok;
  // Thrown, since a reader that has gone would otherwise make the status 0.
  if (status === "skipped") throw new StatusError(Exit.tryLater);
  await io.out.flush().catch((failure: unknown) => {
    if (failure instanceof CommandError) throw failure;
  });
  throw new StatusError(io.out.hasFailed && error === INTERRUPTED ? Exit.brokenPipe : Exit.no);
}
