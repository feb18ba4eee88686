// Writes real journal files, through systemd-journal-remote.

import { execFileSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { dirname } from "node:path";

export const JOURNAL_REMOTE = "/lib/systemd/systemd-journal-remote";
const START_MICROSECONDS = Date.parse("2026-05-01T12:00:00Z") * 1000;

/** Values have a character for each byte. */
export function exportOf(entries) {
  const field = ([name, value]) => {
    const bytes = Buffer.from(String(value), "latin1");
    if (/^[ -~]*$/.test(value)) return Buffer.from(`${name}=${value}\n`);
    const length = Buffer.alloc(8);
    length.writeUInt32LE(bytes.length);
    return Buffer.concat([Buffer.from(`${name}\n`), length, bytes, Buffer.from("\n")]);
  };
  return Buffer.concat(
    entries.flatMap((one) => [...Object.entries(one).map(field), Buffer.from("\n")]),
  );
}

/** The function adds entries to a file, a second apart. Each is a message, or some of its fields. */
export function journalWriter() {
  let count = 0;
  const complete = (entry) => {
    const { unit = "shop", ...fields } = typeof entry === "string" ? { MESSAGE: entry } : entry;
    count++;
    return {
      __REALTIME_TIMESTAMP: START_MICROSECONDS + count * 1e6 + 1,
      __MONOTONIC_TIMESTAMP: count * 1e6,
      _BOOT_ID: "0123456789abcdef0123456789abcdef",
      _HOSTNAME: "web1",
      _SYSTEMD_UNIT: `${unit}.service`,
      SYSLOG_IDENTIFIER: unit,
      _PID: 41,
      PRIORITY: 6,
      ...fields,
    };
  };
  return (path, entries) => {
    mkdirSync(dirname(path), { recursive: true });
    const input = exportOf(entries.map(complete));
    execFileSync("sh", ["-c", `cat | ${JOURNAL_REMOTE} -o "$0" -`, path], { input, stdio: "pipe" });
  };
}
