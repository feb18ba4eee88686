import { dirname, resolve } from "node:path";

/** Absolute, and as it was called: a link such as /usr/local/bin/run-job outlasts an upgrade. */
export function executablePath(): string {
  return process.argv[1] ?? "run-job";
}

/** What a PATH needs for the tools to find this Node. They know the way to the Debian package's own. */
export function nodeFolders(): string[] {
  const folder = dirname(process.execPath);
  return folder === resolve(__dirname, "../..") ? [] : [folder];
}
