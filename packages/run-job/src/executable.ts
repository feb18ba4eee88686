/** Absolute, and as it was called: a link such as /usr/local/bin/run-job outlasts an upgrade. */
export function executablePath(): string {
  return process.argv[1] ?? "run-job";
}
