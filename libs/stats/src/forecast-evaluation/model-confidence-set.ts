// The model confidence set of Hansen, Lunde and Nason (2011), by their T-max statistic.
import { mean } from '../descriptive';
import { autocorrelation } from '../mcmc/autocorrelation';
import type { Random } from '../random/random';
import { areIdentical, lengthCaveat, type LossTestCaveat, requireLosses } from './caveats';

type Losses = ArrayLike<number>;

export interface ModelConfidenceSet {
  /** A method is in the 90% set if its p-value is 0.1 or more. NaN where there is no test. */
  readonly pValues: number[];
  readonly blockLength: number;
  /** Why there is no test, or why the set does not hold its coverage. */
  readonly caveat?: LossTestCaveat;
}

const RESAMPLES = 5000;
/** With fewer blocks in a resample, the bootstrap understates the variance of a mean by much. */
const MIN_BLOCKS = 6;

/**
 * `losses` has one list for each method, over the same periods. `horizon` is as for `dieboldMariano`. The resamples
 * are circular blocks, as long as the overlap or the persistence of the loss differences needs.
 */
export function modelConfidenceSet(
  losses: readonly Losses[],
  horizon: number,
  random: Random,
  resamples = RESAMPLES,
): ModelConfidenceSet {
  requireLosses(losses, horizon);
  const n = losses[0]?.length ?? 0;
  if (n < 2 * horizon)
    return { pValues: losses.map(() => NaN), blockLength: NaN, caveat: lengthCaveat(n, horizon) };
  const distinct = distinctLosses(losses);
  const blockLength = Math.min(Math.max(horizon, persistentBlockLength(distinct)), n >> 1);
  const pValues = confidenceSetPValues(losses, circularBlocks(random, n, blockLength, resamples));
  if (distinct.length === 1)
    return { pValues, blockLength, caveat: losses.length > 1 ? 'identical-losses' : undefined };
  const caveat = lengthCaveat(n, horizon) ?? (n < MIN_BLOCKS * blockLength ? 'persistent-losses' : undefined);
  return { pValues, blockLength, caveat };
}

/** Each resample lists periods, counted from 0. Methods with the same losses count as one, and share a p-value. */
export function confidenceSetPValues(losses: readonly Losses[], resamples: Iterable<Losses>): number[] {
  requireLosses(losses);
  const distinct = distinctLosses(losses);
  if (distinct.length === 1) return losses.map(() => 1);
  const means = distinct.map(mean);
  const deviations = distinct.map((): number[] => []);
  for (const periods of resamples)
    distinct.forEach((each, method) => deviations[method].push(meanAt(each, periods) - means[method]));

  const pValues = distinct.map(() => 1);
  const remaining = [...distinct.keys()];
  for (let largest = 0; remaining.length > 1;) {
    const { worst, pValue } = testEqualLoss(
      remaining.map((method) => means[method]),
      remaining.map((method) => deviations[method]),
    );
    largest = Math.max(largest, pValue);
    pValues[remaining.splice(worst, 1)[0]] = largest;
  }
  return losses.map((each) => pValues[distinct.findIndex((other) => areIdentical(other, each))]);
}

/** Compares the largest standardised loss, relative to the average method's, with its bootstrap distribution. */
function testEqualLoss(means: number[], deviations: number[][]): { worst: number; pValue: number } {
  const average = mean(means);
  const relative = relativeToAverage(deviations);
  const spreads = relative.map((each) => Math.sqrt(mean(each.map((value) => value * value))));
  const statistics = means.map((value, method) => (value - average) / spreads[method] || 0);
  const observed = Math.max(...statistics);
  const exceeds = relative[0].map((_, draw) =>
    Number(relative.some((each, method) => (each[draw] / spreads[method] || 0) > observed)),
  );
  return { worst: statistics.indexOf(observed), pValue: observed > 0 ? mean(exceeds) : 1 };
}

function relativeToAverage(lists: readonly Losses[]): Float64Array[] {
  const average = new Float64Array(lists[0].length);
  for (const list of lists)
    for (let at = 0; at < average.length; at++) average[at] += list[at] / lists.length;
  return lists.map((list) => average.map((value, at) => list[at] - value));
}

function distinctLosses(losses: readonly Losses[]): Losses[] {
  const distinct: Losses[] = [];
  for (const each of losses) if (!distinct.some((other) => areIdentical(other, each))) distinct.push(each);
  return distinct;
}

function meanAt(values: Losses, periods: Losses): number {
  let total = 0;
  for (let at = 0; at < periods.length; at++) total += values[periods[at]];
  return total / periods.length;
}

/** The best block length for the variance of a mean, if the most persistent relative loss is an AR(1). */
function persistentBlockLength(losses: readonly Losses[]): number {
  const root = Math.max(0, ...relativeToAverage(losses).map((each) => autocorrelation(each, 1) || 0));
  return Math.round(Math.cbrt(1.5 * losses[0].length * ((2 * root) / (1 - root * root)) ** 2));
}

/** Every resample is given in the same array. */
function* circularBlocks(random: Random, n: number, blockLength: number, count: number): Iterable<Losses> {
  const periods = new Int32Array(n);
  for (let resample = 0; resample < count; resample++) {
    for (let at = 0; at < n; at++)
      periods[at] = at % blockLength === 0 ? random.integer(n) : (periods[at - 1] + 1) % n;
    yield periods;
  }
}
