/** How many records of each side there are, and how many of those have some value. */
export interface ContingencyTable {
  readonly hits: number;
  readonly total: number;
  readonly otherHits: number;
  readonly otherTotal: number;
}

const logFactorials = [0];

function logFactorial(number: number): number {
  for (let next = logFactorials.length; next <= number; next++)
    logFactorials.push((logFactorials[next - 1] ?? 0) + Math.log(next));
  return logFactorials[number] ?? 0;
}

function logChoose(all: number, some: number): number {
  return logFactorial(all) - logFactorial(some) - logFactorial(all - some);
}

/** Fisher's exact test, one-sided: the log of the chance of so many hits or more, were the sides alike. */
export function logChance({ hits, total, otherHits, otherTotal }: ContingencyTable): number {
  const allHits = hits + otherHits;
  const logTerm = (own: number): number =>
    logChoose(total, own) +
    logChoose(otherTotal, allHits - own) -
    logChoose(total + otherTotal, allHits);
  const terms = Array.from({ length: Math.min(total, allHits) - hits + 1 }, (_, more) =>
    logTerm(hits + more),
  );
  // Beside the largest, since the terms themselves may be too small for a double.
  const largest = Math.max(...terms);
  return largest + Math.log(terms.reduce((sum, term) => sum + Math.exp(term - largest), 0));
}
