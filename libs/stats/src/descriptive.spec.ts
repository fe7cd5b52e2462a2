import { expectClose } from '@gosset/test/close';
import fc from 'fast-check';
import { logSumExp, mad, median, quantile, quantiles, variance } from './descriptive';

describe('descriptive statistics', () => {
  it('interpolate quantiles between the sorted values, ties included', () => {
    const values = fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 1, maxLength: 40 });
    const property = fc.property(values, fc.integer({ min: 0, max: 100 }), (list, percent) => {
      const sorted = list.toSorted((a, b) => a - b);
      const position = ((list.length - 1) * percent) / 100;
      const [below, above] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
      expectClose(quantiles(list, [0.5, percent / 100])[1], below + (position % 1) * (above - below), 1e-12);
    });
    fc.assert(property, { seed: 1 });
  });

  it('keep their digits far from zero', () => {
    expect(variance([1e9 + 1, 1e9 + 2, 1e9 + 3])).toBe(1);
    expect(variance([0.1, 0.1, 0.1])).toBe(0);
    expectClose(logSumExp([-1e4, -1e4, -Infinity]), -1e4 + Math.LN2, 1e-15);
    expectClose(mad([1, 2, 4, 8, 1e9]), 3 * 1.4826, 1e-5);
  });

  it('give NaN for missing or no values', () => {
    expect([median([1, NaN, 3]), quantile([], 0.5), variance([1]), logSumExp([0, NaN])]).toEqual([
      NaN,
      NaN,
      NaN,
      NaN,
    ]);
  });
});
