// Whether words that take turns in one place of a message are values, or make different messages.

import { WILDCARD } from "@pipewright/log-records";

/** With this many in one place, any words are values, but for those that name a failure. */
const COUNTLESS = 20;
const MANY = 4;

/** Words that say what happened. To mask one would hide the difference that matters. */
const VERDICT =
  /^(?:[A-Za-z]{3,}(?:ed|ing)|[A-Z]{3,}(?:ED|ING)|E[A-Z]{3,}|GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS|not?|on|off|up|down|ok|start|stop|open|close|read|write|success|complete|done|idle|ready|dead|died|unknown|invalid|full|empty|lost|reset|busy)$/;
const FAILURE = /(?:Error|Exception)$|^(?:failed|failure|error|timeout|deadlock|refused|denied)$/i;
const CONSTANT = /(?:^|\.)[A-Z_]+$/;
/** After these, a word can stand where an address or an id does at other times. */
const PREPOSITION = /^(?:from|to|for|at|on|by|in|of|via)$|=$/i;
/** Words that a name follows. */
const INTRODUCER =
  /^(?:user|username|account|customer|client|tenant|host|hostname|server|node|peer|device|interface|file|table|column|queue|topic|bucket|key|name|named|id|job|group|package|module|service|container|pod)[:=]?$/i;

function coreOf(word: string): string {
  return word.replace(/^[^\p{L}\p{N}<]+/u, "").replace(/(?<![^\p{L}\p{N}>])[^\p{L}\p{N}>]+$/u, "");
}

export function isLiteral(word: string): boolean {
  return /\p{L}/u.test(word);
}

/** Whether a word is never to be masked. A path is left in a shape only where it names an endpoint. */
export function isNeverMasked(word: string): boolean {
  return FAILURE.test(coreOf(word)) || /^\/[\w<]|^\/$/.test(word);
}

function isVerdict(word: string): boolean {
  const core = coreOf(word);
  return VERDICT.test(core.slice(core.lastIndexOf(".") + 1));
}

/**
 * Of the words that stand at `position` in messages that otherwise equal `context`, those that are
 * values. `isStrict` asks for more evidence.
 */
export function valuesAmong(
  words: readonly string[],
  context: readonly string[],
  position: number,
  isStrict: boolean,
): readonly string[] {
  const anchors = context.filter((word, index) => index !== position && isLiteral(word)).length;
  const candidates = words.filter((word) => !isNeverMasked(word));
  if (anchors === 0) return [];
  if (candidates.length >= COUNTLESS) return candidates;
  // Different keys are different messages, however alike their values.
  if (words.some((word) => isLiteral(word) && word.includes(`=${WILDCARD}`))) return [];

  const names = candidates.filter((word) => !isVerdict(word));
  const cores = names.map(coreOf);
  const before = context[position - 1] ?? "";
  const areQuoted = names.every((word) => /^["'`].*["'`][.,:;]?$/.test(word));
  const areIdentifiers = cores.every(
    (core) => core === WILDCARD || (/[._-]\w/.test(core) && !CONSTANT.test(core)),
  );
  const isIntroduced = INTRODUCER.test(before) && (position < context.length - 1 || anchors > 2);
  const needed = (): number => {
    if (areQuoted) return 2;
    if (anchors < 2) return Infinity;
    if (cores.includes(WILDCARD))
      return areIdentifiers ||
        isIntroduced ||
        (!isStrict && (position === 0 || PREPOSITION.test(before)))
        ? 2
        : 3;
    if (position === 0) return Infinity;
    return isIntroduced || areIdentifiers ? 2 : MANY + Number(isStrict);
  };
  // Among many verdicts, the rest are likely verdicts that the list does not know.
  return names.length >= needed() && 2 * names.length > words.length ? names : [];
}

/** The wildcard for these words, inside the punctuation that they share. */
export function wildcardFor(words: readonly string[]): string {
  const shared = (pattern: RegExp): string => {
    const [first = "", ...others] = words.map((word) => pattern.exec(word)?.[0] ?? "");
    return others.every((other) => other === first) ? first : "";
  };
  const [before, after] = [
    shared(/^(?:\w+[:(](?=.)|["'`([{]{1,3})/),
    shared(/["'`)\]}.,:;]{1,3}$/),
  ];
  return `${before}${WILDCARD}${after}`;
}
