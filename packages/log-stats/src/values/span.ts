export interface StoredSpan {
  readonly first: number | null;
  readonly last: number | null;
}

/** The earliest and the latest of some times, in milliseconds since 1970. */
export class Span {
  first = Infinity;
  last = -Infinity;

  /** A missing time is NaN. */
  include(time: number): void {
    if (time < this.first) this.first = time;
    if (time > this.last) this.last = time;
  }

  merge({ first, last }: StoredSpan): void {
    this.include(first ?? NaN);
    this.include(last ?? NaN);
  }

  store(): StoredSpan {
    const { first, last } = this;
    return first <= last ? { first, last } : { first: null, last: null };
  }
}
