import { expectClose } from '@gosset/test/close';
import { reference } from '@gosset/test/reference';
import * as stats from '../index';

describe('special functions', () => {
  it.each(Object.entries<number[][]>(reference('special-functions')))(
    '%s matches R to ten digits',
    (name, rows) => {
      const misses = rows
        .map((row) => ({ row, found: (stats as any)[name](...row.slice(0, -1)) }))
        .filter(
          ({ row, found }) => !(Math.abs(found - row.at(-1)!) <= 1e-10 * Math.abs(row.at(-1)!) + 1e-300),
        );
      expect(misses).toEqual([]);
    },
  );

  it.each([-1e12, -1e5, -700])('invert a log tail of %d', (logP) => {
    expectClose(stats.normalLogCdf(stats.normalLogQuantile(logP)), logP, 1e-13);
    expectClose(stats.studentLogCdf(stats.studentLogQuantile(logP, 1e10), 1e10), logP, 1e-7);
  });

  it('give the ends of the range, and NaN beyond', () => {
    const ends = [0, 1, 1.5, NaN];
    expect(ends.map(stats.normalQuantile)).toEqual([-Infinity, Infinity, NaN, NaN]);
    expect(ends.map((p) => stats.studentQuantile(p, 3))).toEqual([-Infinity, Infinity, NaN, NaN]);
    expect(ends.map((p) => stats.chiSquareQuantile(p, 3))).toEqual([0, Infinity, NaN, NaN]);
    expect([-Infinity, Infinity, NaN].map((x) => stats.studentCdf(x, 3))).toEqual([0, 1, NaN]);
    expect(stats.studentLogQuantile(-1e4, 1)).toBe(-Infinity);
  });

  it('give Γ₂(a) = √π Γ(a) Γ(a − 1/2)', () => {
    expectClose(stats.logMultivariateGamma(1.5, 2), Math.log(Math.PI / 2), 1e-14);
  });
});
