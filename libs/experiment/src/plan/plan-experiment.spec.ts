import { toyFamily } from '@gosset/test/toy-family';
import { Registry } from '../registry/registry';
import { DataLoader } from '../run/data-loader';
import { checkSpec } from '../spec/check';
import { sha256 } from '../spec/plain-data';
import { planExperiment } from './plan-experiment';

const files: Record<string, string> = {
  a: 'time,x\n2020-11,1\n2020-12,2\n2021-01,4\n2021-02,3\n2021-03,5\n',
  changed: 'time,x\n2020-11,1\n2020-12,2\n2021-01,4\n2021-02,3\n2021-03,6\n',
};
files.copy = files.a;
const loader = new DataLoader(async ({ file = '' }) => ({
  hash: sha256(files[file]),
  read: async () => Buffer.from(files[file]),
}));

function plan(spec: object, codeHash = 'toy') {
  const whole = checkSpec({ data: { generator: 'normal' }, methods: [{ model: 'mean' }], ...spec });
  return planExperiment(whole, new Registry([{ ...toyFamily, codeHash }]), loader);
}
const withParams = (params: object, grid?: object) => ({ methods: [{ model: 'mean', params, grid }] });
const fingerprint = async (spec: object, codeHash?: string) =>
  (await plan(spec, codeHash)).cells[0].fingerprint;

test('expands products and unions in the order of the spec', async () => {
  const { cells, keyColumns } = await plan({
    data: { generator: 'normal', grid: { n: [5, 3] } },
    methods: [
      { model: 'mean', grid: [{ offset: [1, 2], skip: [0] }, { offset: [2, 3] }] },
      { id: 'plain', model: 'mean' },
    ],
  });
  expect(keyColumns).toEqual(['data.n', 'method', 'method.offset', 'method.skip']);
  expect(
    cells.map(({ group, keys }) => [group, ...keyColumns.map((column) => keys[column] ?? '')].join()),
  ).toEqual([
    ...['0,5,mean,1,0', '0,5,mean,2,0', '0,5,mean,3,', '0,5,plain,,'],
    ...['1,3,mean,1,0', '1,3,mean,2,0', '1,3,mean,3,', '1,3,plain,,'],
  ]);
});

test('makes each window a cell', async () => {
  const { cells } = await plan({ data: { file: 'a', windows: { by: 'year' } } });
  expect(cells.map(({ keys }) => keys.window)).toEqual(['2020', '2021']);
});

test('leaves defaults out of a task, at any depth', async () => {
  const { cells } = await plan(withParams({ offset: 0, skip: 1, nested: { a: 1, b: 3 } }));
  expect(cells[0].task.params).toEqual({ skip: 1, nested: { b: 3 } });
});

test('the resolved spec states the defaults and plans to the same work', async () => {
  const first = await plan(withParams({ skip: 1 }, { offset: [1, 2] }));
  expect(first.resolvedSpec.methods[0].params).toEqual({ skip: 1, sorts: false });
  expect((await plan(first.resolvedSpec)).cells).toEqual(first.cells);
});

test('a fingerprint follows content and code, not names', async () => {
  const original = await fingerprint({ data: { file: 'a' } });
  expect(
    await fingerprint({ name: 'x', data: { file: 'copy' }, methods: [{ id: 'y', model: 'mean' }] }),
  ).toBe(original);
  expect(await fingerprint({ data: { file: 'changed' } })).not.toBe(original);
  expect(await fingerprint({ data: { file: 'a' }, seed: 2 })).not.toBe(original);
  expect(await fingerprint({ data: { file: 'a' } }, 'edited')).not.toBe(original);
  const [a, copy, changed] = await Promise.all(
    ['a', 'copy', 'changed'].map((file) => fingerprint(withParams({ other: { file } }))),
  );
  expect([copy === a, changed === a]).toEqual([true, false]);
});

const thousand = Array.from({ length: 1000 }, (_, index) => index + 2);
const until = { min: 2, max: 4, until: { metric: 'los', mcse: 1 } };

test.each([
  ['methods[0].model: unknown model "maen"; did you mean mean?', { methods: [{ model: 'maen' }] }],
  ['data.generator: unknown generator', { data: { generator: 'cauchy' } }],
  ['methods[0].params.ofset: unknown key; did you mean offset?', withParams({ ofset: 1 })],
  ['methods[0].grid.skip: found -1; use at least 0', withParams({}, { skip: [0, -1] })],
  ['data.params.n: found 2.5; use a whole number', { data: { generator: 'normal', params: { n: 2.5 } } }],
  ['methods[0].params.skip: it leaves no period', withParams({ skip: 10 })],
  [
    'it leaves no period (for window 2020)',
    { data: { file: 'a', windows: { by: 'year' } }, ...withParams({ skip: 2 }) },
  ],
  ['give each method its own id', { methods: [{ model: 'mean' }, { model: 'mean', params: { skip: 1 } }] }],
  ['compare.by: no method reports the metric "los"; did you mean loss?', { compare: { by: 'los' } }],
  [
    'walk lacks the metric "loss"',
    { compare: { by: 'loss' }, methods: [{ model: 'mean' }, { model: 'walk' }] },
  ],
  ['so it cannot rank; use loss or gain', { compare: { by: 'estimate' } }],
  ['set skip to 3 on all of them', { compare: { by: 'loss' }, ...withParams({}, { skip: [1, 3, 2] }) }],
  ['replications.until.metric: no method reports', { replications: until }],
  ['1,000,000,000 cells', withParams({}, { skip: thousand, offset: thousand, failAbove: thousand })],
  ['replications in all', { replications: 1e7, ...withParams({}, { offset: thousand }) }],
  ['past the limit', { data: { generator: 'normal', params: { n: 1e12 } } }],
])('refuses with "%s"', async (message, spec) => {
  await expect(plan(spec)).rejects.toThrow(message);
});
