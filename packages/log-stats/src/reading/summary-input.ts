import type { Logs } from "@pipewright/log-records";
import type { Summary } from "../summary/summary.ts";

/** Input that is on its way into a summary. */
export interface SummaryInput {
  readonly logs: Logs;
  /** Of what has been read so far. */
  summary(): Summary;
  run(): Promise<void>;
}
