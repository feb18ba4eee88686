// The flags of xargs and GNU parallel that are spelt otherwise here, or that we lack.

import type { PeerFlags } from "@pipewright/cli-kit";

const LACKING: readonly (readonly [flags: string, advice: string])[] = [
  [
    "-p --interactive -o --open-tty --tty",
    "jobs have no terminal; see the commands first with --dry-run",
  ],
  ["--show-limits", "a command takes up to 128k, or --max-chars"],
  ["-m", "use -X"],
  ["-u --ungroup", "use --line-buffer"],
  ["--group", "leave it out, since each job's output is whole; -k also keeps the order"],
  [
    "--bar --eta --progress",
    "leave it out, since a terminal gets a bar unless you give --no-progress",
  ],
  ["--will-cite --citation --no-notice --gnu --plain", "leave it out"],
  ["-q --quote", "leave it out, since no shell reads the command without --shell"],
  ["--tagstring --ctag", "use --tag"],
  ["--results --res --files", "use --shell 'COMMAND {} >results/{/}'"],
  ["--link --xapply", "join the lists with :::+ in place of :::"],
  ["--retry-failed", "give the items again, with --joblog FILE --resume"],
  [
    "-S --sshlogin --sshloginfile --slf --onall --nonall --transfer --trc",
    "use --queue, and a worker on each machine",
  ],
  ["--pipepart --pipe-part", "use --pipe -a FILE"],
  ["--recend --recstart --round-robin --round --tee", "--pipe cuts at line ends, by --block or -N"],
  ["--csv", "use --colsep , where no value is quoted, and else --json"],
  ["--trim", "--colsep trims the values"],
  ["--skip-first-line", "use --header :"],
  ["--shuf", "pass the items through shuf"],
  ["--plus --rpl", "use --shell, where the item is $1"],
  ["--wd --workdir", "use --shell 'cd DIR && COMMAND {}'"],
  ["--nice", "start worker-pool with nice"],
  ["--tmpdir", "set TMPDIR"],
  ["--memsuspend", "use --memfree"],
  ["--noswap --limit", "use --memfree or --load"],
  ["-v", "use -t"],
];

const SPELLINGS: Record<string, string> = {
  "--max-procs": "jobs",
  "--lb": "lineBuffer",
  "--linebuffer": "lineBuffer",
  "--dryrun": "dryRun",
  "--keeporder": "keepOrder",
  "--col-sep": "colsep",
  "--block-size": "block",
  "--halt-on-error": "halt",
  "--resume-failed": "resume",
};

export const PEER_FLAGS: PeerFlags = {
  "-i": { key: "replace", implied: "{}" },
  "-l": { key: "maxLines", implied: "1" },
  "-e": { key: "eof", implied: "" },
  "--replace": { key: "replace", implied: "{}", after: "xargs" },
  "--max-lines": { key: "maxLines", implied: "1" },
  "--eof": { key: "eof", implied: "" },
  ...Object.fromEntries(Object.entries(SPELLINGS).map(([flag, key]) => [flag, { key }])),
  ...Object.fromEntries(
    LACKING.flatMap(([flags, advice]) => flags.split(" ").map((flag) => [flag, advice])),
  ),
};
