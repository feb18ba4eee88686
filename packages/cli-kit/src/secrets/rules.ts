// What counts as a secret in a log. Text may have a character for each byte, so no pattern uses \s or \S,
// which would take a part of a UTF-8 character for a space.

/** A key that ends in one of these words holds a secret, as db_password, accessToken and X-Api-Key do. */
export interface KeyRule {
  readonly words: string;
  /** A value that is plainly none. */
  readonly unless?: RegExp;
  /** The word is common in prose, so a plain word after "token: " stays. */
  readonly isAlsoProse?: boolean;
  /** A bare value may have spaces. What this matches at its start stays. */
  readonly restAfter?: RegExp;
}

export const KEY_RULES: readonly KeyRule[] = [
  { words: "pass(?:word|wd|phrase|code)s?(?:[_-]?(?:hash|digest|confirm(?:ation)?|\\d))?" },
  // The count of a test run, and sudo's working folder.
  { words: "(?<![a-z])pass", unless: /^\d{1,3}$/, isAlsoProse: true },
  { words: "pwd", unless: /^\// },
  { words: "secret(?:[_-]?key(?:[_-]?base)?)?|credentials?|jwt", isAlsoProse: true },
  { words: "token", unless: /^\W*$/, isAlsoProse: true },
  {
    words:
      "(?:api|access|account|app|auth|encryption|license|master|private|routing|signing)[_.-]?key",
  },
  { words: "(?:session|sess)[_-]?id" },
  {
    words: "authorization",
    isAlsoProse: true,
    restAfter: /^(?:Bearer|Basic|Digest|Token|Negotiate|NTLM|OAuth|Api-?Key|AWS[\w-]*) /i,
  },
  { words: "cookie", isAlsoProse: true, restAfter: /^(?=[\w.-]+=)/ },
];

/** Values that say nothing. */
export const EMPTY_VALUE =
  /^(?:true|false|null|nil|none|undefined|yes|no|\*+|\[(?:filtered|redacted)\]?)?$/i;

export const QUERY_KEYS = "pass(?:word|wd)?|pwd|secret|token|jwt|key|sig|signature|auth|credential";

/** The secret is what follows the text that stays. Both are patterns. */
export type FormRule = readonly [stays: string, secret: string];

const IN_URL = "[^ \\t\\r\\n\"'<>\\\\";
const SLASH = "\\\\?/";
const WORD = "[^ \\t\\r\\n\"'\\\\]+";

/** Secrets that are known by their place or their form. */
export const FORM_RULES: readonly FormRule[] = [
  // Up to the last @, since people leave a slash or an @ in a password unescaped.
  [`:${SLASH}${SLASH}${IN_URL}:/]{0,200}:(?!\\d*(?:${SLASH}|[?#]))`, `${IN_URL}]{1,500}(?=@)`],
  [`https?:${SLASH}${SLASH}`, `${IN_URL}:/@]{16,500}(?=@)`],
  [":", "[^ \\t\\r\\n\"'\\\\:]{1,200}(?=@(?:tcp|unix)\\()"],
  [`(?:[?&]|\\\\u0026|&amp;)[\\w.-]{0,64}(?:${QUERY_KEYS})=`, `${IN_URL}&;#]+`],
  [`%(?:3F|26)[\\w.-]{0,64}(?:${QUERY_KEYS})%3D`, `(?:(?!%26)${IN_URL}&]){1,2000}`],
  [
    `hooks\\.slack(?:-gov)?\\.com${SLASH}|/api${SLASH}webhooks${SLASH}|hc-ping\\.com${SLASH}`,
    `(?:[\\w/-]|\\\\/){8,500}`,
  ],
  ["/bot\\d+:", "[\\w-]{20,}"],
  ["\\bBearer ", "(?=[\\w.~+/-]{0,200}\\d)[\\w.~+/-]{8,}=*"],
  [" --(?:[a-z]+-){0,3}(?:password|token|secret|api-key) +(?!-)", WORD],
  ["\\bcurl [^\\n\"]{0,300}?(?:-u|--user) +'?[^ \\n\"':]+:", WORD],
  ["\\b(?:IDENTIFIED BY|WITH (?:ENCRYPTED )?PASSWORD|LOGIN PASSWORD) +'", "[^'\"\\\\\\n]+"],
  ["<(?:\\w+:)?(?:password|secret|token|apikey)>", '[^<"\\\\\\n]+(?=<\\\\?/)'],
  ["\\beyJ", "[\\w-]{8,4000}\\.eyJ[\\w-]+\\.[\\w-]*"],
  [
    "\\b(?:gh[pousr]_|github_pat_|glpat-|xox[abeprs]-|[rs]k_(?:live|test)_|sk-|npm_|AIza)",
    "(?=[\\w-]{0,200}\\d)[\\w-]{20,}",
  ],
];
