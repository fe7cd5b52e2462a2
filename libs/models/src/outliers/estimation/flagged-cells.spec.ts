import { countedLayout } from '@gosset/data';
import { Random } from '@gosset/stats';
import { Panel } from '../data/panel';
import { esd } from './esd';
import { countFlaggedCells } from './flagged-cells';

const CELLS = 3000;
const LEVEL = 0.05;

const kinds: Record<string, (random: Random) => number> = {
  'heavy tails': (random) => random.normal() / random.uniform() ** 0.5,
  'counts with ties': (random) => Math.round(random.normal() / random.uniform() ** 0.5 / 2),
  'gaps and a far level': (random) => (random.uniform() < 0.3 ? NaN : 1e6 + Math.exp(2 * random.normal())),
  'huge values': (random) => random.normal() * (random.uniform() < 0.03 ? 1e15 : 1),
};

describe.each(Object.keys(kinds))('the counts of flagged cells, with %s', (kind) => {
  it.each([4, 12, 31, 120])('are those of the plain test on each cell of %i periods', (length) => {
    const random = Random.fromKey(kind, length);
    const values = new Float64Array(length * CELLS).map(() => kinds[kind](random));
    const panel = new Panel({ ...countedLayout(length, { row: CELLS }), values });
    const periods = panel.series.periods.map((_, period) => period);
    const expected = { grubbs: 0, gesd: 0 };
    for (let cell = 0; cell < CELLS; cell++) {
      const all = Float64Array.from(periods, (period) => values[period * CELLS + cell]);
      const sample = all.filter((value) => !Number.isNaN(value));
      if (sample.length < 3 || Number.isNaN(all[length - 1])) continue;
      const { steps, outliers } = esd(sample, Math.min(10, Math.ceil(sample.length / 10)), LEVEL);
      const step = steps.findIndex(({ index }) => index === sample.length - 1);
      expected.grubbs += Number(step === 0 && steps[0].statistic > steps[0].critical);
      expected.gesd += Number(step >= 0 && step < outliers);
    }
    expect(expected.grubbs).toBeGreaterThan(0);
    expect(countFlaggedCells(panel, length - 1, periods.slice(0, -1), LEVEL)).toEqual(expected);
  });
});
