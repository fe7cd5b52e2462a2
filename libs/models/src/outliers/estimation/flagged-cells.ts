import type { Panel } from '../data/panel';
import { criticalValuesAt, ROUNDING } from './esd';

const MAX_OUTLIERS = 10;

/**
 * The number of cells in which each test flags the period's value, in the sample of that value and the window's.
 * The generalised ESD test looks for outliers in a tenth of the sample, and for ten at most.
 */
export function countFlaggedCells(
  panel: Panel,
  period: number,
  window: readonly number[],
  level: number,
): { grubbs: number; gesd: number } {
  const counts = { grubbs: 0, gesd: 0 };
  const { cells } = panel;
  const { values } = panel.series;
  const starts = Int32Array.from(window, (member) => member * cells);
  const sample = new Float64Array(window.length + 1);
  const tails = [new Tail(-1), new Tail(1)] as const;
  const critical = criticalValuesAt(level);
  for (let cell = 0; cell < cells; cell++) {
    const value = values[period * cells + cell];
    if (Number.isNaN(value) || isInterior(value, values, starts, cell)) continue;
    let count = 0;
    for (let at = 0; at < starts.length; at++) {
      sample[count] = values[starts[at] + cell];
      count += +!Number.isNaN(sample[count]);
    }
    sample[count++] = value;
    if (count < 3) continue;
    const flags = testLast(sample, count, tails, critical);
    counts.grubbs += +flags.grubbs;
    counts.gesd += +flags.gesd;
  }
  return counts;
}

/** Whether so many values lie on both sides that the test never reaches this one. It spares most cells the test. */
function isInterior(value: number, values: Float64Array, starts: Int32Array, cell: number): boolean {
  let below = 0;
  let above = 0;
  for (let at = 0; at < starts.length; at++) {
    below += +(values[starts[at] + cell] <= value);
    above += +(values[starts[at] + cell] >= value);
    if (below >= MAX_OUTLIERS && above >= MAX_OUTLIERS) return true;
  }
  return false;
}

/** The steps of `esd`, which can only remove values from the two tails. So the rest are summed once. */
function testLast(
  sample: Float64Array,
  count: number,
  [low, high]: readonly [Tail, Tail],
  critical: (count: number) => number,
): { grubbs: boolean; gesd: boolean } {
  const most = Math.min(MAX_OUTLIERS, Math.ceil(count / 10));
  low.takeFrom(sample, count, most);
  high.takeFrom(sample, count, most);
  let total = 0;
  let squares = 0;
  let centre = NaN;
  for (let at = 0; at < count; at++) {
    if (Number.isNaN(sample[at])) continue;
    if (Number.isNaN(centre)) centre = sample[at];
    total += sample[at] - centre;
    squares += (sample[at] - centre) ** 2;
  }
  low.sumAbout(centre);
  high.sumAbout(centre);

  const flags = { grubbs: false, gesd: false };
  for (let lows = 0, highs = 0, isRemoved = false; lows + highs < most && !flags.gesd;) {
    const left = count - lows - highs;
    const shift = (total + low.totals[lows] + high.totals[highs]) / left;
    const spread = squares + low.squares[lows] + high.squares[highs] - left * shift * shift;
    const below = (low.values[lows] - centre - shift) ** 2;
    const above = (high.values[highs] - centre - shift) ** 2;
    const isLow = below > above || (below === above && low.places[lows] < high.places[highs]);
    const place = isLow ? low.places[lows++] : high.places[highs++];
    isRemoved ||= place === count - 1;
    const largest = Math.max(below, above);
    const isConstant = largest <= (ROUNDING * (centre + shift)) ** 2;
    flags.gesd = isRemoved && !isConstant && Math.sqrt((largest * (left - 1)) / spread) > critical(left);
    flags.grubbs = flags.gesd && left === count;
  }
  return flags;
}

/** A sample's lowest (−1) or highest (1) values, the most extreme first. Of equal ones, the earliest comes first. */
class Tail {
  readonly values = new Float64Array(MAX_OUTLIERS);
  readonly places = new Int32Array(MAX_OUTLIERS);
  /** Over the values from each one on. They are summed from the inside, so that a huge one spoils no other sum. */
  readonly totals = new Float64Array(MAX_OUTLIERS + 1);
  readonly squares = new Float64Array(MAX_OUTLIERS + 1);
  private size = 0;

  constructor(private readonly side: -1 | 1) {}

  /** Leaves NaN in their places. */
  takeFrom(sample: Float64Array, count: number, size: number): void {
    const { values, places, side } = this;
    this.size = size;
    for (let at = 0; at < size; at++) values[at] = -side * Infinity;
    for (let place = 0, bar = -Infinity; place < count; place++) {
      const value = sample[place];
      if (!(side * value > bar)) continue;
      let at = size - 1;
      for (; at > 0 && side * values[at - 1] < side * value; at--) {
        values[at] = values[at - 1];
        places[at] = places[at - 1];
      }
      values[at] = value;
      places[at] = place;
      bar = side * values[size - 1];
    }
    for (let at = 0; at < size; at++) sample[places[at]] = NaN;
  }

  sumAbout(centre: number): void {
    const { values, totals, squares, size } = this;
    totals[size] = squares[size] = 0;
    for (let at = size - 1; at >= 0; at--) {
      totals[at] = totals[at + 1] + (values[at] - centre);
      squares[at] = squares[at + 1] + (values[at] - centre) ** 2;
    }
  }
}
