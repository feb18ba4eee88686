const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,15}))?$/i;

/** Any text this short that spells a number has a double of its own. */
export const LONGEST_EXACT_NUMBER = 15;

export function isDecimal(text: string): boolean {
  return DECIMAL.test(text);
}

/** Negative, zero or positive, with every digit counted. Both must pass `isDecimal`. */
export function compareDecimals(left: string, right: string): number {
  const [a, b] = [Number(left), Number(right)];
  if (a !== b) return a < b ? -1 : 1;
  const [x, y] = [normalize(left), normalize(right)];
  if (x.sign !== y.sign || x.sign === 0) return x.sign - y.sign;
  return (
    x.sign * (x.exponent - y.exponent || (x.digits === y.digits ? 0 : x.digits < y.digits ? -1 : 1))
  );
}

/** The number as 0.digits times ten to the exponent. */
function normalize(text: string): { sign: number; digits: string; exponent: number } {
  const [, minus, whole = "", fraction = "", exponent = "0"] = DECIMAL.exec(text) ?? [];
  const all = whole + fraction;
  const first = all.search(/[1-9]/);
  let end = all.length;
  while (all[end - 1] === "0") end--;
  return {
    sign: first < 0 ? 0 : minus === "-" ? -1 : 1,
    digits: all.slice(first, end),
    exponent: whole.length - first + Number(exponent),
  };
}
