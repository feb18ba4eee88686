// An answer from the kernel's results alone. In this order, `and` is the least and `or` the greatest.
export const NO = 0;
/** The whole record must be looked at. */
export const MAYBE = 1;
export const YES = 2;

export type Truth = typeof NO | typeof MAYBE | typeof YES;

export function truthOf(answer: boolean): Truth {
  return answer ? YES : NO;
}

export function opposite(truth: Truth): Truth {
  return (YES - truth) as Truth;
}
