// Lines that are nearly logs: real layouts, cut and spliced, and soups of the tokens that matter.

import { join } from "node:path";
import fc from "fast-check";
import { readLayoutFolder } from "../../src/layouts/layout-folders.ts";

const files = await readLayoutFolder(join(import.meta.dirname, "../../layouts"));
export const SAMPLES = [...files.values()]
  .flat()
  .flatMap(({ samples }) => samples.map(({ text }) => text.trimEnd()));

const words = (text) => fc.constantFrom(...text.split("¦"));

const level = words(
  "INFO¦info¦Info¦WARN¦warning¦ERROR¦error¦Error¦eRRor¦FATAL¦fatal¦DEBUG¦debug1¦DEBUG2¦Alert¦alert¦" +
    "CRITICAL¦Information¦LOG¦Note¦FINE¦fail¦http¦E¦I¦W¦e¦DETAIL¦HINT¦panic¦ERROR+2¦loud¦30¦50¦3¦17¦400¦",
);
const time = words(
  "2026-05-01T12:00:00Z¦2026-05-01T12:00:00.250+02:00¦2026-05-01 12:00:00,250¦2026-02-30T12:00:00Z¦" +
    "2026-05-01 12:00:00 UTC¦2026-05-01 12:00:00 +0200¦2026-05-01 01:00:00 PM¦2026/05/01 12:00:00¦" +
    "2026-05-01T12:00:00.123456789Z¦2026-05-01¦May  1 12:00:00¦Fri May 01 12:00:00 2026¦12:00:00¦" +
    "01/May/2026:12:00:00 +0200¦260501 120000¦20260501T120000¦1714564800¦1714564800.25¦1714564800250¦" +
    "05-01 12:00:00.123¦26/05/13 12:00:00¦2024-02-29T23:59:59-0530¦2026-05-01T12:00:00+02¦soon",
);
const name = words(
  "main¦Main¦app.db¦MainThread¦web-1¦sshd[12]:¦api:¦[main]¦{a.py:1}¦{}¦[pool-1 worker]¦(app)¦812¦-¦--¦:¦|¦é¦can't¦" +
    "TypeError:¦a.IOException¦Traceback (most recent call last):¦thread 'x' panicked¦stdout¦stderr F¦GET",
);
const key = words(
  "level¦level¦lvl¦Level¦severity¦severityNumber¦levelno¦PRIORITY¦log.level¦@l¦@t¦time¦ts¦t¦date¦msg¦" +
    "message¦body¦MESSAGE¦short_message¦log¦stream¦status¦status¦path¦user¦user.name¦name¦host¦duration¦" +
    "duration_ms¦took¦request_time¦event¦event.duration¦0¦a\\u0062",
);
const scalar = fc.oneof(
  level,
  time,
  words(
    '200¦503¦-5¦1.5¦007¦1e3¦9007199254740993¦20ms¦2.5s¦1m3s¦5µs¦/a?b=c¦ana¦a b¦é¦a\\"b¦a,b¦x)¦stdout¦null',
  ),
);

const { object } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    { weight: 6, arbitrary: scalar.map((text) => `"${text}"`) },
    {
      weight: 3,
      arbitrary: words("30¦50¦3¦17¦200¦503¦1.5¦-5¦1714564800250¦true¦null¦NaN¦[]¦[1,2]¦{}"),
    },
    tie("object"),
  ),
  object: fc
    .tuple(fc.array(fc.tuple(key, tie("value")), { maxLength: 5 }), words("¦¦¦ "))
    .map(([members, gap]) => `{${members.map(([k, v]) => `"${k}":${gap}${v}`).join(`,${gap}`)}}`),
}));
const pair = fc
  .tuple(key, scalar, words('¦¦"'))
  .map(([k, v, quote]) => `${k}=${quote}${v}${quote}`);
const pairs = fc.array(pair, { minLength: 1, maxLength: 5 }).map((all) => all.join(" "));

const dressed = (token) =>
  fc
    .tuple(
      token,
      words(
        "%¦%¦%¦[%]¦[%]¦%:¦<%>¦(%)¦[ % ]¦[a:%]¦a.%:¦%/Tag¦%,¦a[%]¦[12:00:00 %]¦\x1b[31m%\x1b[0m",
      ),
    )
    .map(([text, dress]) => dress.replace("%", text));
const token = fc.oneof(
  dressed(level),
  dressed(time),
  time,
  name,
  name,
  pair,
  words('2 s¦ms¦"GET /a HTTP/1.1" 503 12¦E0501 12:00:00.1¦['),
);
const soup = fc
  .array(fc.tuple(token, words(" ¦ ¦ ¦ ¦ ¦  ¦\t¦ | ¦ - ¦¦,¦:")), { minLength: 1, maxLength: 7 })
  .map((parts) => parts.flat().slice(0, -1).join(""));

const layout = fc
  .tuple(
    time,
    level,
    soup,
    words(
      "T [L] api: M¦T L M¦[T] L M¦T [main] L app.db - M¦L T M¦L:root:M¦T - app - L - M¦T host app[1]: L: M¦" +
        '10.0.0.1 - - [01/May/2026:12:00:00 -0500] "GET /a HTTP/1.1" 404 9 M¦10.0.0.1 - - [01/May/2026:12:00:07 +0000] "GET /a HTTP/1.1" 200 - "-" "M" rt=0.5 M¦' +
        '7.7 - - [01/Err/2026:12:00:00 +0000] "GET /a HTTP/1.1" 200 9¦' +
        'T\tL\tmain.go:9\tM¦192.0.2.1 - bob [T] "POST /pay HTTP/1.1" 502 0 "-" "M"¦T  812  830 L Tag : M¦' +
        '<11>1 T host app 1 - - M¦<14>T host app: M¦<14>1 T h a - - [x a="]"] M¦ L M¦    at M¦T [12] L:  M',
    ),
  )
  .map(([t, l, m, shape]) => shape.replace(/\b[TLM]\b/g, (part) => ({ T: t, L: l, M: m })[part]));

const body = fc.oneof(
  object,
  pairs,
  soup,
  soup,
  layout,
  layout,
  { weight: 4, arbitrary: fc.constantFrom(...SAMPLES) },
  fc.tuple(soup, object).map((parts) => parts.join(" ")),
  words("¦ ¦\t"),
);

const WRAPPERS = [
  ...Array(8).fill((text) => text),
  (text) => `api-1  | ${text}`,
  (text) => `api-2  | ${text}`,
  (text) => `[pod/api-x/app] ${text}`,
  (text) => `2026-05-01T12:00:00.5Z stdout F ${text}`,
  (text) => `2026-05-01T12:00:00.5Z stderr F ${text}`,
  (text) => `2026-05-01T12:00:00.5Z stdout P ${text}`,
  (text) => JSON.stringify({ log: `${text}\n`, stream: "stderr", time: "2026-05-01T12:00:01Z" }),
  (text) =>
    JSON.stringify({ PRIORITY: "4", MESSAGE: text, __REALTIME_TIMESTAMP: "1714564800000000" }),
  (text) => `May  1 12:00:00 web1 kernel: ${text}`,
  (text) => `May  1 12:00:00 web1 shop[41]: ${text}`,
  (text) => `2026-05-01T12:00:00.000000001Z ${text}`,
  (text) => `  ${text}`,
  (text) => `${text}\r`,
];

const edit = fc.tuple(fc.nat(120), fc.nat(3), words('¦¦7¦1¦ ¦"¦\\¦]¦}¦=¦\r¦\0¦\ufeff¦\x1b¦x'));

export const line = fc
  .tuple(body, fc.constantFrom(...WRAPPERS), fc.option(edit, { freq: 2 }), fc.nat(9))
  .map(([text, wrap, change, cut]) => {
    const whole = wrap(text);
    if (!change || cut > 3) return whole;
    const [at, length, insert] = change;
    return whole.slice(0, at) + insert + (cut === 0 ? "" : whole.slice(at + length));
  });

const insertion = words(
  '¦7¦12¦a¦Zed¦ ¦-¦.¦:¦,¦"¦\\¦[¦]¦(¦{¦}¦=¦|¦\t¦é¦\u00a0¦Error¦k=v ¦#012¦\\n¦\\u00e9',
);

/** A line, and then lines that differ from it a little, so that they meet its template. */
const family = fc
  .tuple(
    line,
    fc.array(
      fc.tuple(fc.nat(1000), fc.nat(2), insertion, fc.option(soup, { freq: 2 }), fc.nat(3)),
      { maxLength: 10 },
    ),
  )
  .map(([first, changes]) => [
    first,
    ...changes.map(([place, length, insert, tail, choice]) => {
      const at = place % (first.length + 1);
      return (
        first.slice(0, at) +
        (tail === null || choice > 0 ? insert + first.slice(at + length) : tail)
      );
    }),
  ]);

export const lines = fc.array(family, { minLength: 1, maxLength: 12 }).map((all) => all.flat());
