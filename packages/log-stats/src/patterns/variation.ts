// Whether words that take turns in one place of a message are values, or make different messages.

import { WILDCARD } from "./mask.ts";

/** With this many in one place, any words are values. */
const COUNTLESS = 20;
const MANY = 4;

/** Words that say what happened. To mask one would hide the difference that matters. */
const VERDICT =
  /^(?:[A-Za-z]{2,}(?:ed|ing)|[A-Z]{2,}(?:ED|ING)|\w*(?:Error|Exception)|E[A-Z]{3,}|GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS|not?|on|off|up|down|ok|start|stop|open|close|read|write|timeout|error|failure|success|unknown|invalid|full|empty|lost|reset|busy)$/;
const CONSTANT = /(?:^|\.)[A-Z_]+$/;
/** Words that a name follows. */
const INTRODUCER =
  /^(?:user|username|account|customer|client|tenant|host|hostname|server|node|peer|device|interface|file|table|column|queue|topic|bucket|key|name|named|id|job|group|package|module|service|container|pod)[:=]?$/i;

function coreOf(word: string): string {
  return word.replace(/^[^\p{L}\p{N}<]+/u, "").replace(/(?<![^\p{L}\p{N}>])[^\p{L}\p{N}>]+$/u, "");
}

export function isLiteral(word: string): boolean {
  return /\p{L}/u.test(word);
}

/** `words` are two or more that stand at `position` in messages that otherwise equal `context`. */
export function areValues(
  words: readonly string[],
  context: readonly string[],
  position: number,
): boolean {
  const anchors = context.filter((word, index) => index !== position && isLiteral(word)).length;
  if (anchors === 0) return false;
  if (words.length >= COUNTLESS) return true;
  // Different keys are different messages, however alike their values.
  if (words.some((word) => isLiteral(word) && word.includes(`=${WILDCARD}`))) return false;

  const cores = words.map(coreOf);
  const verdicts = cores.filter((core) => VERDICT.test(core.slice(core.lastIndexOf(".") + 1)));
  if (2 * verdicts.length >= words.length) return false;
  if (words.every((word) => /^["'`].*["'`][.,:;]?$/.test(word))) return true;
  if (anchors < 2) return false;
  if (cores.includes(WILDCARD)) return true;
  if (position === 0) return false;
  const isLast = position === context.length - 1;
  if (INTRODUCER.test(context[position - 1] ?? "") && (!isLast || anchors > 2)) return true;
  const areNames = cores.every((core) => /[._-]\w/.test(core) && !CONSTANT.test(core));
  return words.length >= (areNames ? 2 : MANY);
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
