export const MONTHS =
  "january february march april may june july august september october november december".split(
    " ",
  );

const WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday".split(" ");

// Minutes east of UTC. CST, IST and BST each name several zones, so they are left to --tz.
// biome-ignore format: grouped by continent
export const ZONE_OFFSETS: ReadonlyMap<string, number | undefined> = new Map(Object.entries({
  Z: 0, UTC: 0, GMT: 0, CST: undefined, IST: undefined, BST: undefined,
  WET: 0, WEST: 60, CET: 60, CEST: 120, EET: 120, EEST: 180, MSK: 180, SAST: 120,
  EST: -300, EDT: -240, CDT: -300, MST: -420, MDT: -360, PST: -480, PDT: -420,
  JST: 540, KST: 540, HKT: 480, SGT: 480, AWST: 480, AEST: 600, AEDT: 660, NZST: 720, NZDT: 780,
}));

/** The words that can be part of a time, in lower case. In a header they are not prose. */
export const CALENDAR_WORDS: ReadonlySet<string> = new Set([
  ...[...MONTHS, ...WEEKDAYS].flatMap((name) => [name, name.slice(0, 3)]),
  ...[...ZONE_OFFSETS.keys()].map((name) => name.toLowerCase()),
  "sept",
  "am",
  "pm",
]);
