import { crossKeys, madeUpAnalysis } from '@gosset/test/analysis';
import { defaultCharts } from './default-charts';
import { factorChart } from './factor-chart';
import { heatMap } from './heat-map';
import { nestedLoop } from './nested-loop';
import { studyOf, type Study } from './study';
import { zipPlot } from './zip-plot';

const error = (keys: any) => keys['data.rows'] + 10 * keys['data.noise'] + (keys['method.dof'] ?? 500) / 1000;
const candidates = [
  { method: 'gaussian' },
  ...crossKeys({ method: ['student'], 'method.dof': [2, 4, 10, 100] }),
];
const analysis = madeUpAnalysis(
  crossKeys({ 'data.rows': [1, 2, 3], 'data.noise': [1, 2, 3, 4] }),
  candidates,
  { error },
);
const study = studyOf(analysis);
const factor = (name: string, from: Study = study) => from.factors.find((each) => each.name === name)!;
const [quantity] = study.quantities;

describe('a metric against a factor', () => {
  it("draws cells' own means with 95% intervals, and says which level it held", () => {
    const chart = factorChart(study, quantity, factor('dof'), { 'data.rows': 2 });
    expect(chart.caption).toContain('Shown for rows 2.');
    const line = chart.data!.filter(({ panel }) => panel === 'noise 3');
    expect(line.map(({ value }) => value)).toEqual([32.002, 32.004, 32.01, 32.1]);
    expect(line[0].upper).toBeCloseTo(32.002 * (1 + 1.96 / 50), 3);
  });

  it('draws a method that lacks the factor as a level line, on a log axis where the levels are geometric', () => {
    const chart = factorChart(study, quantity, factor('dof'), { 'data.rows': 2 });
    expect(chart.layers.at(-1)!.data).toContainEqual(
      expect.objectContaining({ series: 'gaussian', panel: 'noise 3', value: 32.5 }),
    );
    expect(chart.x.scale).toBe('log');
    expect(factorChart(study, quantity, factor('noise')).x.scale).toBeUndefined();
  });

  it('never puts two cells in one place', () => {
    for (const each of study.factors) {
      const rows = factorChart(study, quantity, each).data!;
      expect(new Set(rows.map((row) => `${row.panel} ${row.series} ${row.level}`)).size).toBe(rows.length);
    }
  });

  it('joins sizes that a union of grids ties together into one line', () => {
    const sizes = [3, 5, 8].map((size) => ({ 'data.rows': size, 'data.noise': size }));
    const tied = studyOf(madeUpAnalysis(sizes, [{ method: 'only' }], { error }));
    const chart = factorChart(tied, tied.quantities[0], factor('rows', tied));
    expect(chart.data!.map(({ series, panel }) => [series, panel])).toEqual(
      Array(3).fill(['all', undefined]),
    );
  });
});

it('puts each mean at its place in a heat map', () => {
  const { data } = heatMap(study, quantity, [factor('rows'), factor('noise')]);
  expect(data).toHaveLength(60);
  expect(data).toContainEqual(
    expect.objectContaining({ across: 3, down: 2, panel: 'gaussian', shade: 23.5 }),
  );
});

it('nests the scenarios of a nested-loop plot, the first factor outermost', () => {
  const steps = nestedLoop(study, quantity).layers[1].data!.filter(({ series }) => series === 'gaussian');
  expect(steps.filter((_, index) => index % 2 === 0).map(({ value }) => value)).toEqual(
    [1, 2, 3].flatMap((rows) => [10.5, 20.5, 30.5, 40.5].map((noise) => rows + noise)),
  );
});

it('puts the intervals that miss on top of a zip plot, even lopsided ones', () => {
  const intervals = [
    { error: 0.2, lower: 0.1, upper: 9 },
    { error: 3, lower: -1, upper: 3.1 },
    { error: 0, lower: -1, upper: 1 },
    { error: -2, lower: -3, upper: -1.5 },
  ];
  const sampled = studyOf({
    ...analysis,
    intervalSamples: [{ ...analysis.summary[0], estimand: 'mean', intervals }],
  });
  const [holds, misses] = zipPlot(sampled, 'mean').layers.map(({ data }) =>
    data!.map(({ centile, upper }) => [centile, upper]),
  );
  expect(holds).toEqual([
    [12.5, 1],
    [37.5, 3.1],
  ]);
  expect(misses).toEqual([
    [62.5, 9],
    [87.5, -1.5],
  ]);
});

it('charts windows along time by default', () => {
  const windows = madeUpAnalysis(crossKeys({ window: ['2019', '2020'] }), candidates, {
    aic: (keys) => Number(keys.window),
  });
  expect(defaultCharts(studyOf(windows))[0]).toMatchObject({
    title: 'AIC by window',
    x: { scale: 'period' },
  });
});

it('charts the spread of a study in which nothing varies', () => {
  const single = madeUpAnalysis([{}], [{ method: 'only' }], { error: () => 2 });
  const summary = single.summary.map((row) => ({ ...row, q025: 1, q975: 4 }));
  const [chart, ...others] = defaultCharts(studyOf({ ...single, summary }));
  expect(chart.data).toEqual([{ panel: 'Error', candidate: 'only', mean: 2, q025: 1, q975: 4 }]);
  expect(others).toEqual([]);
});
