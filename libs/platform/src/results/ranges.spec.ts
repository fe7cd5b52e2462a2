import fc from 'fast-check';
import { countUpTo, firstGap, parseRanges, type Range } from './ranges';

const range = fc
  .tuple(fc.integer({ min: 1, max: 30 }), fc.nat(6))
  .map(([first, more]): Range => [first, first + more]);

it("reads Postgres's half-open ranges", () => {
  expect(parseRanges('{}')).toEqual([]);
  expect(parseRanges('{[1,5),[8,9)}')).toEqual([
    [1, 4],
    [8, 8],
  ]);
});

it('counts up to a limit', () => {
  expect(
    [0, 3, 7, 8, 100].map((limit) =>
      countUpTo(
        [
          [1, 4],
          [8, 9],
        ],
        limit,
      ),
    ),
  ).toEqual([0, 3, 4, 5, 6]);
});

it('finds the gap that a walk over every number finds', () => {
  const property = fc.property(
    fc.array(range),
    fc.nat(40),
    fc.integer({ min: 1, max: 40 }),
    (ranges, limit, start) => {
      const isFree = (at: number) => at <= limit && ranges.every(([first, last]) => at < first || at > last);
      let first = start;
      while (first <= limit && !isFree(first)) first++;
      let last = first;
      while (isFree(last + 1)) last++;
      expect(firstGap(ranges, limit, start)).toEqual(first <= limit ? [first, last] : undefined);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 500 });
});
