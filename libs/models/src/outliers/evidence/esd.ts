import { studentQuantile } from '@gosset/stats';
import type { Panel } from '../forecast/panel';
import { memoize } from '../null-laws/cache';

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

const MOST_OUTLIERS = 10;

/** The two-sided critical value of Grubbs' statistic, by sample size. */
const criticalValuesAt = memoize((level: number) => {
  const known: number[] = [];
  const critical = (count: number): number => {
    const t = -studentQuantile(level / (2 * count), count - 2);
    return ((count - 1) * t) / Math.sqrt((count - 2 + t * t) * count);
  };
  return (count: number): number => (known[count] ??= critical(count));
});

/** Rosner's generalised ESD test for up to `most` outliers. Its first step is Grubbs' test. */
export function esd(sample: readonly number[], most: number, level: number): Esd {
  const critical = criticalValuesAt(level);
  const values = [...sample];
  const places = sample.map((_, index) => index);
  const steps: EsdStep[] = [];
  while (steps.length < most) {
    const { at, statistic } = farthest(values);
    steps.push({ index: places[at], statistic, critical: critical(values.length) });
    values.splice(at, 1);
    places.splice(at, 1);
  }
  return { steps, outliers: steps.findLastIndex((step) => step.statistic > step.critical) + 1 };
}

function farthest(values: readonly number[]): { at: number; statistic: number } {
  let [sum, lowest, highest] = [0, 0, 0];
  for (let at = 0; at < values.length; at++) {
    sum += values[at];
    if (values[at] < values[lowest]) lowest = at;
    if (values[at] > values[highest]) highest = at;
  }
  if (lowest === highest) return { at: 0, statistic: 0 };
  const mean = sum / values.length;
  let squares = 0;
  for (let at = 0; at < values.length; at++) squares += (values[at] - mean) ** 2;
  const at = values[highest] - mean > mean - values[lowest] ? highest : lowest;
  return { at, statistic: Math.abs(values[at] - mean) / Math.sqrt(squares / (values.length - 1)) };
}

/**
 * The number of cells in which each test flags the period's value, in the sample of that value and the window's.
 * The generalised test looks for outliers in a tenth of the sample, and for ten at most.
 */
export function countFlaggedCells(
  panel: Panel,
  period: number,
  window: readonly number[],
  level: number,
): { grubbs: number; gesd: number } {
  const counts = { grubbs: 0, gesd: 0 };
  const earlier = window.map((member) => panel.values[member]);
  panel.values[period].forEach((value, cell) => {
    if (Number.isNaN(value) || isInterior(value, earlier, cell)) return;
    const sample = [...earlier.map((values) => values[cell]).filter((each) => !Number.isNaN(each)), value];
    if (sample.length < 3) return;
    const { steps, outliers } = esd(sample, Math.min(MOST_OUTLIERS, Math.ceil(sample.length / 10)), level);
    const step = steps.findIndex(({ index }) => index === sample.length - 1);
    if (step === 0 && steps[0].statistic > steps[0].critical) counts.grubbs++;
    if (step >= 0 && step < outliers) counts.gesd++;
  });
  return counts;
}

/** Whether so many values lie on both sides that the test never reaches this one. It spares most cells the test. */
function isInterior(value: number, earlier: readonly Float64Array[], cell: number): boolean {
  let [below, above] = [0, 0];
  for (const values of earlier) {
    if (values[cell] <= value) below++;
    if (values[cell] >= value) above++;
    if (below >= MOST_OUTLIERS && above >= MOST_OUTLIERS) return true;
  }
  return false;
}
