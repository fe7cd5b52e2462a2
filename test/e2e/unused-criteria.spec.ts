import { Sandbox } from '@gosset/test/sandbox';

const sandbox = new Sandbox();
afterAll(() => sandbox.close());

async function runBy(by: string) {
  const spec = {
    data: { generator: 'tensor-var', params: { size: 3, length: 40 } },
    methods: [{ model: 'art', params: { chains: 1, warmup: 50, draws: 100 }, grid: { rank: [1, 2] } }],
    compare: { by },
  };
  const { stdout } = await sandbox.run(['run', sandbox.write('spec.json', spec), '--out', by]);
  const read = (file: string) => sandbox.lines(`${by}/${file}`).join('\n');
  const notice = JSON.parse(read('manifest.json')).warnings.find(({ code }: any) => code === 'waic-variance');
  return { stdout, notice, report: read('report.html') };
}

test('a warning on one criterion is shown in full only where that criterion ranks', async () => {
  const [used, unused] = [await runBy('waic'), await runBy('dic3')];
  const [warning, aside] = [/Warning: .*so waic may be too hopeful/, /no ranking uses:.*waic/];
  expect(used.stdout).toMatch(warning);
  expect(used.notice.unusedCriterion).toBeUndefined();
  expect(unused.stdout).not.toMatch(warning);
  expect(unused.stdout).toMatch(aside);
  expect(unused.notice.unusedCriterion).toBe('waic');
  expect(unused.report).toMatch(/<details><summary[^>]*>[^<]*waic[^]*so waic may be too hopeful/);
});
