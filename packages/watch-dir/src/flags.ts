import {
  choice,
  count,
  defineCommand,
  duration,
  group,
  listenFlag,
  listOf,
  type Options,
  option,
  reject,
  repeated,
  text,
  toggle,
  type ValueType,
} from "@pipewright/cli-kit";

export const EVENTS = ["add", "change", "unlink"] as const;

const interval: ValueType<number> = {
  ...duration,
  parse(value) {
    const length = duration.parse(value);
    return length >= 10 ? length : reject(`"${value}" is too short; use 10ms or more`);
  },
};

export const command = defineCommand({
  name: "watch-dir",
  summary: "print every new or changed file, once, when it is whole",
  operands: "DIR...",
  description: [
    "Watches each DIR and the folders in it, and prints the path of a new or changed file once its " +
      "writer has closed it and it has held still for --settle. A DIR may also be a single file.",
    "Logs and databases stay open, and are reported whenever they hold still. To see the writers of " +
      "other users, watch-dir needs root or the program inotifywait.",
  ],
  examples: [
    ["watch-dir -0 uploads | worker-pool -0 ./process", "Process each upload when it is complete"],
    ["watch-dir --existing --include '*.csv' -o json in", "Also report what is there already"],
    ["watch-dir --once -0 in | xargs -0 -r mv -t done", "Sweep a folder, from a timer"],
    ["watch-dir -m 1 --timeout 5m in", "Wait for one file"],
    ["watch-dir --poll 10s /mnt/share", "Watch a network mount"],
  ],
  exitStatuses: {
    0: "It ended as it was asked to",
    1: "--timeout passed with no event",
    2: "The usage or the config was wrong, or some folder could not be read or name printed",
  },
  flags: {
    ...group("What to report", {
      events: option(listOf("EVENTS", choice("EVENT", EVENTS)), {
        help: "Any of add, change and unlink",
        default: "add,change",
      }),
      settle: option(duration, { help: "How long a file must hold still", default: "500ms" }),
      maxWait: option(duration, {
        help: "Report an open file once it has held still this long; 0 waits for no writer",
        default: "5m",
      }),
      existing: toggle({ help: "Also report the files that are there at the start" }),
      once: toggle({ help: "Report the files that are there, and exit" }),
      include: repeated(text("GLOB"), {
        help: "Report only these files. Without a slash, GLOB matches the name",
      }),
      exclude: repeated(text("GLOB"), { help: "Leave out these files and folders" }),
      ignoreCase: toggle({ help: "Match globs in any letter case" }),
      gitignore: toggle({ help: "Leave out what .gitignore files name" }),
      all: toggle({
        short: "a",
        help: "Do not leave out dotfiles and temporary names such as *.part",
      }),
      depth: option(count, { help: "Go into N levels of folders at most; 0 is DIR alone" }),
      followSymlinks: toggle({
        short: "L",
        help: "Follow symbolic links, which are otherwise left out",
      }),
    }),
    ...group("Output", {
      output: option(choice("FORMAT", ["path", "json"]), {
        short: "o",
        help: "path, or json with the event, size and times",
        default: "path",
      }),
      null: toggle({ short: "0", help: "End each path with NUL, so that any name can be printed" }),
      quiet: toggle({ short: "q", help: "Do not say when it is ready" }),
      listen: listenFlag,
    }),
    ...group("Watching", {
      maxCount: option(count, { short: "m", help: "Exit after N events" }),
      timeout: option(duration, {
        help: "Exit this long after it is ready, with 1 if no event came",
      }),
      rescan: option(interval, {
        help: "Look through everything this often, for what no event told of",
        default: "60s",
      }),
      poll: option(interval, {
        help: "Use no events, and look this often, as a network mount needs",
      }),
    }),
  },
});

export type WatchOptions = Options<typeof command.flags>;
export type EventName = (typeof EVENTS)[number];
