import fc from 'fast-check';
import { sum } from '@gosset/stats';
import { divideWork, type Share } from './shares';

function grid(sizes: number[], methods: number, chains = 0) {
  return sizes
    .flatMap((size, group) =>
      Array.from({ length: methods }, (_, method) => ({ group, keys: { size, group, method }, chains })),
    )
    .map((cell, index) => ({ ...cell, index }));
}

function divide(cells: ReturnType<typeof grid>, replications: number, shards: number): Share[] {
  return divideWork(cells, Array(cells.length).fill(0), Array(cells.length).fill(replications), shards);
}

function imbalance(cells: ReturnType<typeof grid>, replications: number, shards: number): number {
  const costOf = (index: number) => cells[index].keys.size * (1 + 9 * cells[index].keys.method);
  const costs = divide(cells, replications, shards).map(({ ranges }) =>
    sum(ranges.map(({ cells, first, last }) => (last - first + 1) * sum(cells.map(costOf)))),
  );
  return Math.max(...costs) / (sum(costs) / shards);
}

test('every chain of every wanted replication goes to exactly one shard', () => {
  const cell = fc.record({ chains: fc.nat(3), done: fc.nat(4), more: fc.nat(30) });
  fc.assert(
    fc.property(fc.array(cell, { maxLength: 12 }), fc.integer({ min: 1, max: 20 }), (given, shards) => {
      const cells = given.map(({ chains }, index) => ({ index, group: index >> 1, keys: { index }, chains }));
      const parts = (cell: number, first: number, last: number) =>
        Array.from({ length: last - first + 1 }, (_, step) =>
          Array.from({ length: cells[cell].chains || 1 }, (_, chain) => `${cell} ${first + step} ${chain}`),
        ).flat();
      const done = given.map((each) => each.done);
      const wanted = given.map((each) => each.done + each.more);
      const found = divideWork(cells, done, wanted, shards).flatMap(({ ranges, chains }) => [
        ...ranges.flatMap(({ cells, first, last }) => cells.flatMap((each) => parts(each, first, last))),
        ...chains.map(({ cell, replication, chain }) => `${cell} ${replication} ${chain}`),
      ]);
      expect(found.sort()).toEqual(cells.flatMap((_, at) => parts(at, done[at] + 1, wanted[at])).sort());
    }),
    { seed: 1, numRuns: 200 },
  );
});

test.each([
  ['many replications of very unequal cells', grid([1, 10, 1000], 2), 1000, 40],
  [
    'one replication of a grid whose step is the number of shards',
    grid(Array(20).fill([1, 100]).flat(), 2),
    1,
    2,
  ],
  ['expanding windows', grid([...Array(200).keys()], 3), 1, 8],
])('shares cost about the same with %s', (_, cells, replications, shards) => {
  expect(imbalance(cells, replications, shards)).toBeLessThan(1.05);
});

test('the chains of a single fit go to different shards', () => {
  expect(divide(grid([1], 1, 4), 1, 4).map(({ chains }) => chains.length)).toEqual([1, 1, 1, 1]);
});
