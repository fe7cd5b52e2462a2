import { runExperiment } from '@gosset/experiment';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const directory = mkdtempSync(join(tmpdir(), 'gosset-look-ahead-'));
afterAll(() => rmSync(directory, { recursive: true }));

/** The windows end in these months. */
const [FIRST, SECOND] = ['1996-12', '2001-12'];

const spec = `
data:
  file: yields.csv
  from: 1992
  to: 2001
  windows: { rolling: 60, step: 60 }
methods:
  - { id: plain, model: nelson-siegel }
  - id: extended
    model: nelson-siegel
    params:
      extraFactors: { family: t-ind }
      features:
        - { file: macro.csv, transform: [log, diff, standardize], family: t-ind, components: 2, publicationLag: 1 }
        - { file: macro.csv, values: [indpro, payems, houst], transform: [diff], enters: observation, components: 1 }
`;

type Change = (month: string, cells: string[]) => string[];

function copyExample(source: string, target: string, change: Change) {
  const [header, ...lines] = readFileSync(join(__dirname, '../../examples/data', source), 'utf8')
    .trim()
    .split('\n');
  const changed = lines
    .map((line) => line.split(','))
    .map(([month, ...cells]) => [month, ...change(month, cells)].join());
  writeFileSync(join(directory, target), [header, ...changed].join('\n'));
}

/** By window, every number but those that score forecasts. CSV holds full precision, so equal text is equal bits. */
async function estimates(changeYields: Change, changeMacro: Change) {
  copyExample('us-treasury-yields.csv', 'yields.csv', changeYields);
  copyExample('us-macro.csv', 'macro.csv', changeMacro);
  const run = await runExperiment(spec, { directory });
  expect(run.analysis.counts.failed).toBe(0);
  const [factors, parameters, forecast] = await Promise.all(
    ['factors', 'parameters', 'forecast'].map(run.tableCsv),
  );
  const withoutObserved = forecast.replace(/,[^,\n]*$/gm, '');
  const metrics = run.analysis.summary.filter(({ metric }) => !/msep/i.test(metric));
  return (window: string) => ({
    tables: [factors, parameters, withoutObserved].map((text) =>
      text.split('\n').filter((line) => line.startsWith(window)),
    ),
    metrics: metrics.filter(({ keys }) => keys.window === window),
  });
}

const unchanged: Change = (_month, cells) => cells;
/** Moves every value, fills every gap, and blanks one series. */
const after =
  (last: string): Change =>
  (month, cells) =>
    month <= last
      ? cells
      : cells.map((cell, i) => (i === 3 ? '' : String(1.5 * Number(cell) + i + Number(month.slice(5)))));

describe("a window's estimates", () => {
  let original: Awaited<ReturnType<typeof estimates>>;
  beforeAll(async () => {
    original = await estimates(unchanged, unchanged);
  });

  it('stay the same to the bit when later yields and features change', async () => {
    const altered = await estimates(after(FIRST), after(FIRST));
    expect(original(FIRST).tables.every((lines) => lines.length > 50)).toBe(true);
    expect(altered(FIRST)).toEqual(original(FIRST));
    expect(altered(SECOND).metrics).not.toEqual(original(SECOND).metrics);
  });

  it('do change with the features inside the window', async () => {
    const altered = await estimates(unchanged, after('1996-09'));
    expect(altered(FIRST).metrics).not.toEqual(original(FIRST).metrics);
  });
});
