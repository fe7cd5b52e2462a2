import fc from 'fast-check';
import { Carver, type CarverOptions, type OpenCell } from './carver';
import { chainKey, Claims } from './claims';
import type { Work } from './work';

function cell(index: number, more: Partial<OpenCell> = {}): OpenCell {
  return {
    index,
    resultSetId: `${index}`,
    group: 0,
    code: 'a',
    chains: 0,
    wanted: 100,
    stored: [],
    seconds: 0,
    ...more,
  };
}

function carve(
  cells: OpenCell[],
  { count = 1e6, ...options }: Partial<CarverOptions> & { count?: number } = {},
): Work[] {
  const defaults = {
    claims: new Claims(),
    finishedChains: new Set<string>(),
    seconds: 1,
    size: 5000,
    pace: null,
  };
  const carver = new Carver({ slots: new Map([['a', count]]), ...defaults, ...options });
  carver.carve(cells);
  return carver.chunks.map((chunk) => chunk.work);
}

function outline(work: Work): string {
  if (work.kind !== 'replications')
    return `${work.kind} ${work.replication}${'chain' in work ? `.${work.chain}` : ''}`;
  return work.pieces
    .map(({ cells, first, last }) => `${cells.map(({ index }) => index).join('+')}:${first}-${last}`)
    .join(' ');
}

it('hands out each missing replication exactly once, within the size of a chunk', () => {
  const resultSet = fc.record({
    stored: fc.uniqueArray(fc.integer({ min: 1, max: 25 })),
    seconds: fc.nat(8),
  });
  const cells = fc.array(fc.record({ set: fc.nat(4), group: fc.nat(2) }), { maxLength: 8 });
  const sets = fc.array(resultSet, { minLength: 5, maxLength: 5 });
  const property = fc.property(sets, cells, fc.integer({ min: 1, max: 30 }), (sets, cells, size) => {
    const open = cells.map(({ set, group }, index) => {
      const stored = sets[set].stored.map((at) => [at, at] as const);
      return cell(index, { resultSetId: `${set}`, group, wanted: 20, stored, seconds: sets[set].seconds });
    });
    const chunks = carve(open, { size, pace: 0.1 }).map((work) =>
      (work.kind === 'replications' ? work.pieces : []).flatMap(({ cells, first, last }) =>
        cells.flatMap(({ resultSetId }) =>
          Array.from({ length: last - first + 1 }, (_, at) => `${resultSetId}/${first + at}`),
        ),
      ),
    );
    const missing = [...new Set(cells.map(({ set }) => set))].flatMap((set) =>
      Array.from({ length: 20 }, (_, at) => at + 1).flatMap((at) =>
        sets[set].stored.includes(at) ? [] : `${set}/${at}`,
      ),
    );
    expect(chunks.flat().sort()).toEqual(missing.sort());
    expect(chunks.filter((chunk) => chunk.length === 0 || chunk.length > size)).toEqual([]);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

it('starts with single replications while their cost is unknown', () => {
  expect(carve([cell(0), cell(1)], { count: 3 }).map(outline)).toEqual(['0:1-1', '1:1-1', '0:2-2']);
});

it('forgets a slow first replication once quick ones have followed', () => {
  const warm = cell(0, { stored: [[1, 2]], seconds: 20, latestCost: 1 / 64 });
  expect(carve([warm], { count: 1 }).map(outline)).toEqual(['0:3-66']);
});

it('packs many small cells into one chunk', () => {
  const cells = [0, 1, 2].map((index) => cell(index, { group: index, wanted: 10 }));
  expect(carve(cells, { pace: 1 / 25.5 }).map(outline)).toEqual(['0:1-10 1:1-10 2:1-5', '2:6-10']);
});

it('lets a new method catch up, and then share its data with the others', () => {
  const cells = [cell(0, { stored: [[1, 40]], seconds: 0.04 }), cell(1)];
  expect(carve(cells, { pace: 0.001 }).map(outline)).toEqual(['1:1-40 0+1:41-100']);
});

it('makes a job of each chain that is neither finished nor claimed, and combines them after the last', () => {
  const claims = new Claims();
  claims.add({ kind: 'chain', cell: cell(0), replication: 2, chain: 1 });
  const finishedChains = new Set([
    chainKey('0', 1, 0),
    chainKey('0', 1, 1),
    chainKey('0', 1, 2),
    chainKey('0', 2, 0),
  ]);
  const chunks = carve([cell(0, { chains: 3, wanted: 2 })], { claims, finishedChains });
  expect(chunks.map(outline)).toEqual(['combine 1', 'chain 2.2']);
});

it('runs quick chains as whole replications', () => {
  expect(carve([cell(0, { chains: 4, stored: [[1, 1]], seconds: 0.001 })]).map(outline)).toEqual(['0:2-100']);
});
