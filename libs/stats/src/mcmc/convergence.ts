// The diagnostics of Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021), for the chains of one quantity.
import { workspace } from '@gosset/tensor';
import { mean, median, quantiles, standardDeviation, variance } from '../descriptive';
import { autocovariances, isDegenerate } from './autocorrelation';
import { rankNormalize } from './ranks';

export type Chains = readonly ArrayLike<number>[];

export interface Convergence {
  rhat: number;
  essBulk: number;
  essTail: number;
  mcseMean: number;
}

/** All the draws in one array, and again without the middle draw of each chain of odd length. */
interface Pooled {
  all: Float64Array;
  split: Float64Array;
  halfLength: number;
}

function pool(chains: Chains): Pooled | undefined {
  const length = chains[0]?.length;
  if (length === undefined)
    throw new TypeError('Give a list of chains, each a list of draws; one chain is [draws]');
  if (chains.some((chain) => chain.length !== length)) throw new RangeError('The chains differ in length');
  const halfLength = length >> 1;
  if (halfLength < 2 || isDegenerate(chains)) return undefined;
  const all = new Float64Array(length * chains.length);
  chains.forEach((chain, index) => all.set(chain, index * length));
  return { all, halfLength, split: length % 2 === 0 ? all : all.filter((_, i) => i % length !== halfLength) };
}

function halves(draws: Float64Array, halfLength: number): Float64Array[] {
  return Array.from({ length: draws.length / halfLength }, (_, i) =>
    draws.subarray(i * halfLength, (i + 1) * halfLength),
  );
}

function scaleReduction(draws: Float64Array, n: number): number {
  const chains = halves(draws, n);
  return Math.sqrt((n - 1) / n + variance(chains.map(mean)) / mean(chains.map(variance)));
}

/** Geyer's sum of autocorrelations, in pairs that are kept positive and falling. */
function autocorrelationTime(correlation: (lag: number) => number, n: number): number {
  let time = -1;
  let ceiling = Infinity;
  for (let lag = 0; ; lag += 2) {
    const even = lag === 0 ? 1 : correlation(lag);
    const pair = even + correlation(lag + 1);
    // Half of one more pair lowers the variance of the estimate for antithetic chains.
    if (!(pair > 0) || lag >= n - 5) return time + (pair >= 0 ? even : Math.max(even, 0));
    ceiling = Math.min(ceiling, pair);
    time += 2 * ceiling;
  }
}

/** Shorter halves leave no pair of autocorrelations to sum. */
const MIN_HALF_LENGTH = 6;

function effectiveSize(draws: Float64Array, n: number): number {
  if (n < MIN_HALF_LENGTH || isDegenerate([draws])) return NaN;
  return workspace(() => {
    const chains = halves(draws, n);
    const perChain = chains.map(autocovariances);
    const covariance = (lag: number): number =>
      perChain.reduce((total, at) => total + at(lag), 0) / chains.length;
    const within = (covariance(0) * n) / (n - 1);
    const total = covariance(0) + variance(chains.map(mean));
    const time = autocorrelationTime((lag) => 1 - (within - covariance(lag)) / total, n);
    return draws.length / Math.max(time, 1 / Math.log10(draws.length));
  });
}

function rhatOf({ all, split, halfLength }: Pooled, normalized: Float64Array): number {
  const centre = median(all);
  const folded = split.slice();
  for (let i = 0; i < folded.length; i++) folded[i] = Math.abs(folded[i] - centre);
  return Math.max(scaleReduction(normalized, halfLength), scaleReduction(rankNormalize(folded), halfLength));
}

function essTailOf({ all, split, halfLength }: Pooled): number {
  const below = new Float64Array(split.length);
  const sizes = quantiles(all, [0.05, 0.95]).map((cut) => {
    for (let i = 0; i < below.length; i++) below[i] = +(split[i] <= cut);
    return effectiveSize(below, halfLength);
  });
  return Math.min(...sizes);
}

function mcseMeanOf({ all, split, halfLength }: Pooled): number {
  return standardDeviation(all) / Math.sqrt(effectiveSize(split, halfLength));
}

function diagnose(chains: Chains, diagnostic: (pooled: Pooled) => number): number {
  const pooled = pool(chains);
  return pooled === undefined ? NaN : diagnostic(pooled);
}

/** The larger of the rank-normalised split R-hats of the draws and of their distances from the median. */
export function rhat(chains: Chains): number {
  return diagnose(chains, (pooled) => rhatOf(pooled, rankNormalize(pooled.split)));
}

/** The effective sample size of the rank-normalised draws. */
export function essBulk(chains: Chains): number {
  return diagnose(chains, ({ split, halfLength }) => effectiveSize(rankNormalize(split), halfLength));
}

/** The smaller of the effective sample sizes of the 5% and the 95% quantile. */
export function essTail(chains: Chains): number {
  return diagnose(chains, essTailOf);
}

/** The effective sample size of the mean. */
export function essMean(chains: Chains): number {
  return diagnose(chains, ({ split, halfLength }) => effectiveSize(split, halfLength));
}

/** The Monte Carlo standard error of the mean. */
export function mcseMean(chains: Chains): number {
  return diagnose(chains, mcseMeanOf);
}

/**
 * R-hat, bulk and tail effective sample sizes and the Monte Carlo error of the mean; NaN for constant draws.
 *
 * @param chains - The draws of one quantity, chain by chain, all of one length.
 * @example
 * const { rhat, essBulk } = convergence([firstChain, secondChain]);
 */
export function convergence(chains: Chains): Convergence {
  const pooled = pool(chains);
  if (pooled === undefined) return { rhat: NaN, essBulk: NaN, essTail: NaN, mcseMean: NaN };
  const normalized = rankNormalize(pooled.split);
  return {
    rhat: rhatOf(pooled, normalized),
    essBulk: effectiveSize(normalized, pooled.halfLength),
    essTail: essTailOf(pooled),
    mcseMean: mcseMeanOf(pooled),
  };
}
