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
  {
    words:
      "pass(?:word|wd|phrase|code)s?(?:[_-]?(?:hash|digest|confirm(?:ation)?|\\d|prod(?:uction)?|stag(?:e|ing)|dev|test|old|new))?",
  },
  // The count of a test run, and sudo's working folder.
  {
    words: "(?:(?<![a-z])|(?<=db|pg|smtp|admin|root|user))pass",
    unless: /^\d{1,3}$/,
    isAlsoProse: true,
  },
  { words: "pwd", unless: /^\// },
  { words: "(?<![a-z])(?:pw|psk)", isAlsoProse: true },
  { words: "(?:password|secret|token)[_-]?(?:value|string)" },
  { words: "secret(?:[_-]?key(?:[_-]?base)?)?|credentials?|jwt", isAlsoProse: true },
  { words: "secrets", unless: /^\d{1,3}$/, isAlsoProse: true },
  { words: "token", unless: /^\W*$/, isAlsoProse: true },
  {
    words:
      "(?:api|access|account|app|auth|encryption|license|master|private|routing|signing)[_.-]?keys?",
  },
  { words: "(?:api|access|secret|license) key", isAlsoProse: true },
  // The path of a key's file.
  {
    words:
      "(?:admin|client|consumer|deploy|hmac|shared|ssh|subscription|mailgun|openai|sendgrid|stripe)[_.-]?key",
    unless: /^[/~]/,
  },
  // Docker and npm keep base64 there. Elsewhere it names a method or a result.
  { words: "(?<![a-z])auth", unless: /^(?!(?=.*[\d=])[A-Za-z\d+/=]{12,}$)/ },
  { words: "(?:session|sess)[_-]?id" },
  {
    words: "authorization",
    isAlsoProse: true,
    // Any other scheme is known by what follows it, which is no word.
    restAfter:
      /^\[?(?:(?:Bearer|Basic|Digest|Token|Negotiate|NTLM|OAuth|Api-?Key|AWS[\w-]*) |[a-z][a-z-]{1,19} (?=[\w.~+/=:-]{8})(?![a-z]*(?![\w+/=-])))/i,
  },
  { words: "cookie", isAlsoProse: true, restAfter: /^(?=[\w.-]+=)/ },
];

/** Values that say nothing. */
export const EMPTY_VALUE =
  /^(?:true|false|null|nil|none|undefined|yes|no|\*+|\[(?:filtered|redacted)\]?)?$/i;

/** How the reason starts in a chain of errors, as in "cannot reset password: connection refused". */
export const REASON =
  /^(?:(?:access|authentication|bad|cannot|connection|context|could|dial|error|failed|invalid|missing|no|not|permission|read|request|rpc|timed|too|unable|unexpected|unknown) [a-z]|[45]\d\d [a-z]|E(?:ACCES|CONN[A-Z]+|NOENT|OF|PERM|TIMEDOUT)\b)/i;

const NO_SECRET_KEY = "(?:cache|group|order|partition|primary|row|sort)[_-]?|mon|tur|hoc|hot";
export const QUERY_KEYS = `pass(?:word|wd)?|pwd|secret|token|jwt|(?<!${NO_SECRET_KEY})key|sig|signature|hmac|auth|credential`;

/** The secret is what follows the text that stays. Both are patterns. */
export type FormRule = readonly [stays: string, secret: string];

const IN_URL = "[^ \\t\\r\\n\"'<>\\\\";
const SLASH = "\\\\?/";
const QUOTE = `\\\\{0,7}["']`;
const IN_QUOTES = "[^\\r\\n\"'\\\\]+";
/** A quote as nginx, .NET, HTML and URLs escape it. */
const ESCAPED_QUOTE = "(?:\\\\{1,4}(?:x22|u0022)|&quot;|%22)";
const WORD = "[^ \\t\\r\\n\"'\\\\]+";

/** Secrets that are known by their place or their form. */
export const FORM_RULES: readonly FormRule[] = [
  // Up to the last @, since people leave a slash or an @ in a password unescaped.
  [
    `:${SLASH}${SLASH}${IN_URL}:/]{0,200}:(?!\\d*(?:${SLASH}|\\?|#${SLASH}))`,
    `(?:${IN_URL}]|'(?=[\\w@])){1,500}(?=@)`,
  ],
  ["jdbc:oracle:\\w+:\\w+/", `${IN_URL}]{1,200}(?=@)`],
  [`https?:${SLASH}${SLASH}`, `${IN_URL}:/@]{16,500}(?=@)`],
  [":", "[^ \\t\\r\\n\"'\\\\:]{1,200}(?=@(?:tcp|unix)\\()"],
  [`(?:[?&]|\\\\u0026|&amp;)[\\w.-]{0,64}(?:${QUERY_KEYS})=`, `${IN_URL}&;#]+`],
  // That of OAuth, or the key of an Azure function. A short one is a country's or a coupon's.
  ["[?&]code=", "[\\w%./=-]{20,}"],
  [`(?:%3F|%26|=)[\\w.-]{0,64}(?:${QUERY_KEYS})%3D`, `(?:(?!%26)${IN_URL}&]){1,2000}`],
  [
    `hooks\\.slack(?:-gov)?\\.com${SLASH}|/api${SLASH}webhooks${SLASH}(?=\\d+${SLASH})|hc-ping\\.com${SLASH}`,
    `(?:[\\w/-]|\\\\/){8,500}`,
  ],
  // A header in a list of pairs.
  [
    `authorization${QUOTE}, ?(?:${QUOTE}value${QUOTE}: ?)?${QUOTE}(?:Basic|Bearer|Token) `,
    IN_QUOTES,
  ],
  [
    `(?:password|secret|token|api_?key|authorization)${ESCAPED_QUOTE}(?:: ?|%3A)${ESCAPED_QUOTE}`,
    `(?:(?!${ESCAPED_QUOTE})(?:[^\\r\\n"\\\\]|\\\\{1,4}x[\\da-f]{2})){1,2000}`,
  ],
  ["/bot\\d+:", "[\\w-]{20,}"],
  ["\\bBearer ", "(?=[\\w.~+/-]{0,200}\\d)[\\w.~+/-]{8,}=*"],
  [" --(?:[a-z]+-){0,3}(?:password|token|secret|api-key) +(?!-)", WORD],
  // The same in a list of words, and a variable as Kubernetes and ECS write it.
  [`--(?:[a-z]+-){0,3}(?:password|token|secret|api-key)${QUOTE}, ?${QUOTE}(?!-)`, IN_QUOTES],
  [
    `name${QUOTE}: ?${QUOTE}\\w{0,60}(?:password|secret|token|_key)${QUOTE}, ?${QUOTE}value${QUOTE}: ?${QUOTE}`,
    IN_QUOTES,
  ],
  ['\\b(?:mysql|mariadb)[a-z-]{0,8} (?:[^\\n"|;]{0,200}? )?-p(?=[^ ]{3})(?!\\d{4,5}\\b)', WORD],
  ["\\bcurl [^\\n\"]{0,300}?(?:-u|--user) +'?[^ \\n\"':]+:", WORD],
  ['\\b(?:sshpass -p ?|(?:redis-cli [^\\n"|;]{0,200}?-a|docker login [^\\n"|;]{0,200}?-p) )', WORD],
  ["\\b(?:IDENTIFIED (?:WITH \\w+ )?BY|PASSWORD) +'(?![,:)\\]}])", "[^'\"\\\\\\n]+"],
  ["<(?:\\w+:)?(?:password|secret|token|apikey)>", '[^<"\\\\\\n]+(?=<\\\\?/)'],
  ["\\beyJ", "[\\w-]{8,4000}\\.eyJ[\\w-]+\\.[\\w-]*"],
  [
    "\\b(?:gh[pousr]_|github_pat_|glpat-|xox[abeprs]-|[rs]k_(?:live|test)_|sk-|whsec_|hv[sb]\\.|npm_|AIza)",
    "(?=[\\w-]{0,200}\\d)[\\w-]{20,}",
  ],
];
