import type { Api } from '@gosset/test/api';
import { Sandbox, standIns } from '@gosset/test/sandbox';

const sandbox = new Sandbox({ GOSSET_REQUESTS_PER_MINUTE: '60' });
let api: Api;

beforeAll(async () => {
  ({ api } = await sandbox.serve(['--threads', '1', '--plugin', standIns]));
});
afterAll(() => sandbox.close());

const spec = { data: { generator: 'uniform' }, methods: [{ model: 'stand-in' }] };
const withMethod = (method: object) => ({ ...spec, methods: [{ model: 'stand-in', ...method }] });
const many = Array.from({ length: 3000 }, (_, index) => index);
const aliases = many
  .slice(0, 20)
  .map((level) => `a${level}: &a${level} [${level ? `*a${level - 1}, *a${level - 1}` : 1}]`);
const local = { file: sandbox.path(sandbox.write('local.csv', 'time,x\n1,1\n')) };
const hugeChains = {
  data: { generator: 'tensor-var', params: { size: 12 } },
  methods: [{ model: 'art', params: { rank: 50, draws: 1e6 } }],
};

test.each([
  ['a path', 400, 'cannot name a file', { ...spec, data: local }],
  ['a path in a grid', 400, 'cannot name a file', withMethod({ grid: { covariates: [[local]] } })],
  ['a path as a dataset', 400, 'no dataset', { ...spec, data: { dataset: local.file } }],
  ['a module as a model', 400, 'unknown model', withMethod({ model: standIns })],
  ['a plugin', 400, 'unknown key', { ...spec, plugins: [standIns] }],
  ['a large body', 413, 'limit of 4 MiB', `# ${'x'.repeat(5e6)}`],
  ['deep nesting', 400, 'nested deeper', '['.repeat(100_000)],
  ['an alias bomb', 400, 'aliases', aliases.join('\n')],
  [
    'too many cells',
    400,
    'past the limit of 50,000',
    withMethod({ grid: { noise: many, below: many, milliseconds: many } }),
  ],
  ['too many replications', 400, 'use at most 10000000', { ...spec, replications: 1e12 }],
  ['too much memory', 400, 'past the limit of 4 GB', hugeChains],
])('a spec with %s is refused', async (_fault, status, detail, body) => {
  const response = await api.request('POST', '/v1/experiments', body);
  expect(await response.json()).toMatchObject({ status, detail: expect.stringContaining(detail) });
});

test('a label that begins like a formula is harmless in every CSV file', async () => {
  const id = await api.submit({ ...withMethod({ id: '=1+1' }), compare: { by: 'noisy' }, keepTables: true });
  for (const name of ['results.csv', 'summary.csv', 'comparison.csv', 'tables/values.csv']) {
    expect((await api.file(id, name)).split('\n')[1]).toMatch(/^'=1\+1,/);
  }
});

test('requests past the rate are told when to return, and health checks still pass', async () => {
  const answers = await Promise.all(many.slice(0, 61).map(() => api.request('GET', '/v1/experiments')));
  const refused = answers.find(({ status }) => status === 429)!;
  expect(Number(refused.headers.get('Retry-After'))).toBeGreaterThan(0);
  expect(await refused.json()).toMatchObject({ detail: expect.stringContaining('60 requests') });
  expect((await api.request('GET', '/health')).status).toBe(200);
});
