import { EMPTY_VALUE, FORM_RULES, KEY_RULES, type KeyRule, REASON } from "./rules.ts";
import { MASK } from "./urls.ts";
import { endOfRest, stringEnds, valueAt } from "./values.ts";

const COLOR = "(?:(?:\\x1b|\\\\u001b)\\[[\\d;]*m){0,3}";
const WORDS = KEY_RULES.map(({ words }) => `(${words})`).join("|");
/** The word, a closing quote, and the sign that leads to the value. Rails writes ["password", "…"], and ASGI (b'cookie', b'…'). */
const KEY = `(?:${WORDS})(?<quote>\\\\*["']\\]?|\\])?${COLOR}(?<sign>[ \\t]{0,9}(?:=>|=(?!=)|:(?![:/]))[ \\t]{0,40}|(?<=["'])(?<=(?:\\[|\\(b)(?:'[\\w-]{1,60}'|"[\\w-]{1,60}"|\\\\+"[\\w-]{1,60}\\\\+")), ?)(?:Some\\(|b(?='))?${COLOR}`;
const BEGIN_KEY = "-----BEGIN [A-Z ]{0,30}PRIVATE KEY(?: BLOCK)?-----";
const END_KEY = "-----END ";
/** A line of base64, after any prefix, in text or in a string of JSON. The last may be short. */
const KEY_LINE =
  /(?<=^|[ \t"-]|\\n|#012)(?:[A-Za-z0-9+/]{40,}=*|[A-Za-z0-9+/]{2,}=+|(?=[a-z0-9+/]*[A-Z])(?=[A-Z0-9+/]*[a-z])[A-Za-z0-9+/]{8,})(?=$|[\r\n]|\\[rn]|#012|"(?!:)| ?-----| [A-Za-z0-9+/=]{4})/g;
/** More than any key has, so that one that was cut short does not mask for good. */
const MOST_KEY_LINES = 200;

let patterns: { key: RegExp; forms: RegExp[]; any: RegExp; begin: RegExp } | undefined;

function compile(): NonNullable<typeof patterns> {
  const forms = FORM_RULES.map(([stays, secret]) => `(${stays})${secret}`);
  return {
    key: new RegExp(KEY, "gi"),
    forms: forms.map((source) => new RegExp(source, "gi")),
    any: new RegExp([KEY, ...forms, BEGIN_KEY].join("|"), "gi"),
    begin: new RegExp(BEGIN_KEY),
  };
}

/** Masks the secrets in whole lines. One serves one log, since a private key spans many lines. */
export class SecretMasker {
  private keyLinesLeft = 0;

  mask(text: string): string {
    patterns ??= compile();
    const { any } = patterns;
    let [result, done] = ["", 0];
    while (done < text.length) {
      any.lastIndex = done;
      const found = this.keyLinesLeft > 0 ? done : any.exec(text)?.index;
      if (found === undefined) break;
      const start = found === done ? done : Math.max(done, text.lastIndexOf("\n", found - 1) + 1);
      const end = text.indexOf("\n", found) + 1 || text.length;
      result += text.slice(done, start) + this.maskLine(text.slice(start, end), patterns);
      done = end;
    }
    return result + text.slice(done);
  }

  private maskLine(line: string, { key, forms, begin }: NonNullable<typeof patterns>): string {
    let masked = maskValues(this.maskPrivateKeys(line, begin), key);
    for (const form of forms) masked = masked.replace(form, `$1${MASK}`);
    return masked;
  }

  private maskPrivateKeys(line: string, begin: RegExp): string {
    const start = this.keyLinesLeft > 0 ? 0 : line.search(begin);
    if (start < 0) return line;
    const end = line.indexOf(END_KEY, start);
    this.keyLinesLeft = end >= 0 ? 0 : (this.keyLinesLeft || MOST_KEY_LINES) - 1;
    const cut = end < 0 ? line.length : end + END_KEY.length;
    const inside = line.slice(start, cut).replaceAll("\\/", "/").replace(KEY_LINE, MASK);
    const rest = line.slice(cut);
    return line.slice(0, start) + inside + (rest && this.maskPrivateKeys(rest, begin));
  }
}

export function maskSecrets(text: string): string {
  return new SecretMasker().mask(text);
}

function maskValues(line: string, key: RegExp): string {
  let [result, done] = ["", 0];
  const stringEnd = stringEnds(line);
  key.lastIndex = 0;
  for (let match = key.exec(line); match; match = key.exec(line)) {
    const rule = KEY_RULES[match.findIndex((group, index) => index > 0 && group !== undefined) - 1];
    // A key of the JSON itself takes in its string's end, and has its value after that.
    const end = stringEnd(match.index);
    const secret =
      rule && secretAfter(end < key.lastIndex ? line : line.slice(0, end), match, rule);
    if (!secret) continue;
    result += line.slice(done, secret.start) + secret.mask;
    done = key.lastIndex = secret.end;
  }
  return result + line.slice(done);
}

function secretAfter(
  line: string,
  { index, groups = {}, 0: found }: RegExpExecArray,
  { unless, isAlsoProse, restAfter }: KeyRule,
): { start: number; end: number; mask: string } | undefined {
  const { quote = "", sign = "" } = groups;
  const keyQuote = quote.replace("]", "");
  // As in "open /etc/passwd: permission denied", and "token= next=1".
  if (!keyQuote && (line[index - 1] === "/" ? sign.includes(":") : /^=[ \t]/.test(sign)))
    return undefined;
  const value = valueAt(line, index + found.length, keyQuote !== "");
  if (!value) return undefined;
  const { start, end, kind } = value;
  const text = line.slice(start, end);
  const kept = restAfter?.exec(line.slice(start, start + 40))?.[0];
  if (kept !== undefined && kind !== "nested") {
    const restEnd = kind === "bare" ? endOfRest(line, start) : end;
    const isOneWord = kept !== "" && !/^\[?(?:Digest|OAuth|AWS|Signature|Hawk)/i.test(kept);
    const wordEnd = isOneWord && valueAt(line, start + kept.length, false)?.end;
    return {
      start: start + kept.length,
      end: Math.max(start + kept.length, (kind === "bare" && wordEnd) || restEnd),
      mask: MASK,
    };
  }
  const isSentence =
    !keyQuote && kind === "bare" && sign.includes(":") && !/[\w-]/.test(line[index - 1] ?? "");
  const isProse =
    (isAlsoProse && /^[A-Za-z]{0,15}\W*$/.test(text)) || REASON.test(line.slice(start, start + 40));
  if (EMPTY_VALUE.test(text) || unless?.test(text) || (isSentence && isProse)) return undefined;
  return {
    start,
    end,
    mask: keyQuote && kind !== "quoted" && !sign.includes("=") ? keyQuote + MASK + keyQuote : MASK,
  };
}
