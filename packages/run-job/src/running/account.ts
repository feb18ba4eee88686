// The user whom a job runs as.

import { spawnSync } from "node:child_process";
import { userInfo } from "node:os";
import { type Io, reject } from "@pipewright/cli-kit";

export interface Account {
  /** What cron would set. */
  readonly variables: Readonly<Record<string, string | undefined>>;
  /** The words that make a command run as this user. */
  readonly launcher: readonly string[];
}

const SYSTEM_PATH = { PATH: "/usr/bin:/bin" };

export function accountOf(user: string | undefined, { variables }: Io): Account {
  const ownId = process.getuid?.();
  const entry = user === undefined ? ownEntry() : lookUp(user);
  if (!entry) return { variables: {}, launcher: [] };
  const { name, uid, gid, home } = entry;
  // systemd sets none of these for a service of root's.
  const { HOME = home, USER = name, LOGNAME = name } = variables;
  if (uid === ownId) return { variables: { HOME, USER, LOGNAME }, launcher: [] };
  if (ownId !== 0) reject(`only root can run a job as the user ${name}; use sudo`);

  const launcher = ["/usr/bin/setpriv", `--reuid=${uid}`, `--regid=${gid}`, "--init-groups", "--"];
  // Our folders for state are not this user's to write.
  const ours = { STATE_DIRECTORY: undefined, XDG_STATE_HOME: undefined };
  return { variables: { ...ours, HOME: home, USER: name, LOGNAME: name }, launcher };
}

export function canRead({ launcher }: Account, path: string): boolean {
  const [program, ...args] = launcher;
  return (
    !program || spawnSync(program, [...args, "test", "-r", path], { env: SYSTEM_PATH }).status === 0
  );
}

interface PasswdEntry {
  readonly name: string;
  readonly uid: number;
  readonly gid: number;
  readonly home: string;
}

function ownEntry(): PasswdEntry | undefined {
  try {
    const { username, uid, gid, homedir } = userInfo();
    return { name: username, uid, gid, home: homedir };
  } catch {
    // A container may run as a user who has no entry.
    return undefined;
  }
}

function lookUp(user: string): PasswdEntry {
  const { stdout } = spawnSync("getent", ["passwd", "--", user], {
    encoding: "utf8",
    env: SYSTEM_PATH,
  });
  const [name, , uid, gid, , home = "/"] = (stdout ?? "").split(":");
  return name
    ? { name, uid: Number(uid), gid: Number(gid), home }
    : reject(`there is no user "${user}"`);
}
