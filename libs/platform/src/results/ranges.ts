/** The replications from `first` to `last`, both included. */
export type Range = readonly [first: number, last: number];

/** Reads a Postgres `int4multirange`, such as `{[1,5),[8,9)}`. */
export function parseRanges(multirange: string): Range[] {
  return [...multirange.matchAll(/\[(\d+),(\d+)\)/g)].map(([, first, end]) => [
    Number(first),
    Number(end) - 1,
  ]);
}

/** How many of the replications from 1 to `limit` lie in `ranges`, which must not overlap. */
export function countUpTo(ranges: readonly Range[], limit = Infinity): number {
  return ranges.reduce((count, [first, last]) => count + Math.max(0, Math.min(last, limit) - first + 1), 0);
}

/** The first run of replications from `start` to `limit` that none of `ranges` covers. */
export function firstGap(ranges: readonly Range[], limit: number, start = 1): Range | undefined {
  let next = start;
  for (const [first, last] of ranges.toSorted((one, other) => one[0] - other[0])) {
    if (next > limit) break;
    if (first > next) return [next, Math.min(first - 1, limit)];
    next = Math.max(next, last + 1);
  }
  return next <= limit ? [next, limit] : undefined;
}
