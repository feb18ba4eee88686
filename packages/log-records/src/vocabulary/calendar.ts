// Each month in English, and then its short names in German, French, Spanish, Italian, Portuguese,
// Dutch and the Nordic languages, where those differ.
const MONTH_NAMES = [
  "january jan janv ene gen j\u00e4n",
  "february feb f\u00e9v f\u00e9vr fev",
  "march mar m\u00e4r m\u00e4rz mrz mars mrt",
  "april apr avr avril abr",
  "may mai mag mei maj",
  "june jun juin juni giu",
  "july jul juil juli lug",
  "august aug ao\u00fbt ao\u00fb ago",
  "september sep sept set",
  "october oct okt ott out",
  "november nov",
  "december dec dez d\u00e9c dic des",
];

/** From 1 to 12, by any of a month's names in lower case. */
export const MONTHS: ReadonlyMap<string, number> = new Map(
  MONTH_NAMES.flatMap((names, index) => names.split(" ").map((name) => [name, index + 1] as const)),
);

export const WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday".split(" ");

// Minutes east of UTC. CST, IST, BST and AST each name several zones, so they are left to --tz.
// biome-ignore format: grouped by continent
export const ZONE_OFFSETS: ReadonlyMap<string, number | undefined> = new Map(Object.entries({
  Z: 0, UTC: 0, GMT: 0, CST: undefined, IST: undefined, BST: undefined, AST: undefined,
  WET: 0, WEST: 60, CET: 60, CEST: 120, MET: 60, MEST: 120, MEZ: 60, MESZ: 120, EET: 120, EEST: 180, MSK: 180,
  WAT: 60, CAT: 120, SAST: 120, EAT: 180,
  NST: -210, NDT: -150, ADT: -180, EST: -300, EDT: -240, CDT: -300, MST: -420, MDT: -360, PST: -480, PDT: -420,
  AKST: -540, AKDT: -480, HST: -600, HDT: -540, BRT: -180, ART: -180,
  IDT: 180, PKT: 300, ICT: 420, WIB: 420, WITA: 480, WIT: 540, JST: 540, KST: 540, HKT: 480, SGT: 480,
  AWST: 480, ACST: 570, ACDT: 630, AEST: 600, AEDT: 660, NZST: 720, NZDT: 780,
}));

/** What comes before the slash in a zone's name, such as Europe/Berlin. */
export const ZONE_AREAS =
  "Africa America Antarctica Asia Atlantic Australia Europe Indian Pacific Etc".split(" ");

/** The English words that can be part of a time, in lower case. */
export const CALENDAR_WORDS: ReadonlySet<string> = new Set([
  ...[...MONTH_NAMES.map((names) => names.slice(0, names.indexOf(" "))), ...WEEKDAYS].flatMap(
    (name) => [name, name.slice(0, 3)],
  ),
  ...[...ZONE_OFFSETS.keys()].map((name) => name.toLowerCase()),
  "sept",
  "am",
  "pm",
]);
