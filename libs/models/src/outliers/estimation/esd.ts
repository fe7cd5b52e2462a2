import { studentQuantile } from '@gosset/stats';
import { memoize } from './null-distributions/cache';

/** One removal of the value farthest from the mean. */
export interface EsdStep {
  /** The value's place in the sample, from 0. */
  readonly index: number;
  readonly statistic: number;
  readonly critical: number;
}

export interface Esd {
  readonly steps: readonly EsdStep[];
  /** The number of outliers: the values of that many first steps. */
  readonly outliers: number;
}

/** Values that differ by less than this share of their mean count as equal. */
export const ROUNDING = 1e-12;

/** The two-sided critical value of Grubbs' statistic, by sample size. */
export const criticalValuesAt = memoize((level: number) => {
  const known: number[] = [];
  const critical = (count: number): number => {
    const t = -studentQuantile(level / (2 * count), count - 2);
    return ((count - 1) * t) / Math.sqrt((count - 2 + t * t) * count);
  };
  return (count: number): number => (known[count] ??= critical(count));
});

/** Rosner's generalised ESD test for up to `most` outliers. Its first step is Grubbs' test. Overwrites `values`. */
export function esd(values: Float64Array, most: number, level: number): Esd {
  const critical = criticalValuesAt(level);
  const steps: EsdStep[] = [];
  while (steps.length < most) {
    const { index, statistic, count } = farthest(values);
    steps.push({ index, statistic, critical: critical(count) });
    values[index] = NaN;
  }
  return { steps, outliers: steps.findLastIndex((step) => step.statistic > step.critical) + 1 };
}

/** The value farthest from the mean, in standard deviations, among those that are not NaN. */
function farthest(values: Float64Array): { index: number; statistic: number; count: number } {
  let sum = 0;
  let count = 0;
  for (let at = 0; at < values.length; at++) {
    if (Number.isNaN(values[at])) continue;
    sum += values[at];
    count++;
  }
  const mean = sum / count;
  let squares = 0;
  let largest = -1;
  let index = 0;
  for (let at = 0; at < values.length; at++) {
    const square = (values[at] - mean) ** 2;
    if (square > 0) squares += square;
    if (!(square > largest)) continue;
    largest = square;
    index = at;
  }
  const isConstant = largest <= (ROUNDING * mean) ** 2;
  return { index, count, statistic: isConstant ? 0 : Math.sqrt((largest * (count - 1)) / squares) };
}
