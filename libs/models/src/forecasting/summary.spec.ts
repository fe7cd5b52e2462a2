import { mean, quantiles, Random, standardDeviation } from '@gosset/stats';
import { Matrix } from '@gosset/tensor';
import { expectClose } from '@gosset/test/close';
import { range } from './cells';
import { RunningIntervals, summarize, summarizeEachRow } from './summary';

const random = Random.fromKey('summary');

describe.each<[string, () => number]>([
  ['normal', () => random.normal()],
  ['Cauchy', () => random.normal() / random.normal()],
  ['skewed', () => Math.exp(3 * random.normal())],
  ['tied', () => random.integer(3)],
  ['constant', () => 2],
])('%s draws', (_name, draw) => {
  test.each([1, 2, 10, 41, 500])('have the quantiles of a full selection among %i', (count) => {
    const values = Float64Array.from(range(count), draw);
    const expected = quantiles(values, [0.025, 0.975]);
    const { q025, q975 } = summarize(values);
    expect([q025, q975]).toEqual(expected);
    const running = new RunningIntervals(2, count);
    for (const value of values) running.add(Float64Array.of(0, value));
    expectClose(running.interval(1), expected, 1e-12);
  });

  test.each([3, 16, 37])(
    'in %i rows have the summaries of each row alone, whatever another holds',
    (rows) => {
      const draws = Matrix.fromFunction(rows, 300, draw);
      draws.set(0, 7, NaN);
      draws.set(1, 7, Infinity);
      const expected = draws.toRows().map((values) => {
        const [q025, q975] = quantiles(values, [0.025, 0.975]);
        return { mean: mean(values), sd: standardDeviation(values), q025, q975 };
      });
      expect(summarizeEachRow(draws)).toEqual(expected);
    },
  );
});
