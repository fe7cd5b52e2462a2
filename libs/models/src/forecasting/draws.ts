import { Matrix, workspace } from '@gosset/tensor';
import { type Cells, range } from './cells';
import type { Coefficients } from './coefficients';
import { summarizeEachRow, type Summary } from './summary';

/** The entries of an error covariance. */
export interface Covariance {
  (row: number, column: number): number;
  /** All of them at once, where that is faster. */
  whole?(): Matrix;
}

/** One draw of a vector autoregression. */
export interface AutoregressionDraw {
  readonly coefficients: Coefficients;
  readonly covariance: Covariance;
}

/** Posterior draws, whether from chains or exact. */
export interface Draws<Each> {
  /** How many whole draws there are to visit. */
  readonly storedCount: number;
  /** Visits up to `most` evenly spaced draws, each in a workspace of its own. */
  mapDraws<Value>(most: number, visit: (draw: Each) => Value): Value[];
}

/** What responses, variance decompositions and spectral radii need of a posterior. */
export interface AutoregressionPosterior extends Draws<AutoregressionDraw> {
  readonly design: Cells & { readonly lags: number };
  /** The numbers in one draw of the coefficients, which measures the cost of applying them. */
  readonly coefficientCount: number;
}

/** Summaries hold at most this many values at once. */
export const SUMMARY_NUMBERS = 2 ** 23;

export function evenlySpaced<Item>(items: readonly Item[], most: number): readonly Item[] {
  if (items.length <= most) return items;
  return range(most).map((index) => items[Math.floor(((index + 0.5) * items.length) / most)]);
}

/** How many draws `budget` pays for at `cost` each, within bounds. */
export function drawsWithinBudget(budget: number, cost: number, fewest: number, most: number): number {
  return Math.max(fewest, Math.min(most, Math.floor(budget / cost)));
}

export function inBatches<Item, Out>(
  items: readonly Item[],
  size: number,
  work: (batch: Item[]) => Out[],
): Out[] {
  const step = Math.max(1, Math.floor(size));
  return range(Math.ceil(items.length / step)).flatMap((batch) =>
    work(items.slice(batch * step, (batch + 1) * step)),
  );
}

/**
 * Gives `reduce` a row for each of `count` numbers, and a column for each of up to `most` draws. `compute` must write
 * all the numbers of a draw.
 */
export function reduceDraws<Each, Reduced>(
  posterior: Draws<Each>,
  count: number,
  most: number,
  compute: (draw: Each, out: Float64Array) => void,
  reduce: (draws: Matrix) => Reduced,
): Reduced {
  return workspace(() => {
    const draws = Matrix.blank(count, Math.min(most, posterior.storedCount));
    let filled = 0;
    posterior.mapDraws(most, (draw) => compute(draw, draws.column(filled++)));
    return reduce(draws);
  });
}

/** Summarises one number for each item, in batches that bound the memory. */
export function summarizeEach<Each, Item>(
  posterior: Draws<Each>,
  items: readonly Item[],
  value: (draw: Each, item: Item) => number,
): Summary[] {
  return summarizeBatches(posterior, items, (batch) => (draw, out) => {
    for (let i = 0; i < batch.length; i++) out[i] = value(draw, batch[i]);
  });
}

/** The same, with a function that writes a whole batch at once. */
export function summarizeBatches<Each, Item>(
  posterior: Draws<Each>,
  items: readonly Item[],
  writerOf: (batch: readonly Item[]) => (draw: Each, out: Float64Array) => void,
): Summary[] {
  const draws = Math.min(posterior.storedCount, drawsWithinBudget(5e7, items.length, 1000, Infinity));
  return inBatches(items, SUMMARY_NUMBERS / draws, (batch) =>
    reduceDraws(posterior, batch.length, draws, writerOf(batch), summarizeEachRow),
  );
}
