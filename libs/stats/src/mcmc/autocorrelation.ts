import { laggedProducts, vector, workspace } from '@gosset/tensor';
import { mean } from '../descriptive';

/** Few enough to stay cheap to allocate, and to waste little on a chain that mixes at once. */
const LAGS_AT_ONCE = 8;

/** The autocovariance of a chain at any lag, with divisor n. It holds workspace memory. */
export function autocovariances(chain: ArrayLike<number>): (lag: number) => number {
  const centred = vector(chain);
  const centre = mean(centred);
  const n = centred.length;
  for (let i = 0; i < n; i++) centred[i] -= centre;
  const blocks: Float64Array[] = [];
  return (lag) => {
    if (!(lag < n)) return NaN;
    const block = Math.floor(lag / LAGS_AT_ONCE);
    return (
      (blocks[block] ??= laggedProducts(centred, block * LAGS_AT_ONCE, LAGS_AT_ONCE))[lag % LAGS_AT_ONCE] / n
    );
  };
}

/** The one rule for degenerate draws: a diagnostic of draws that are constant, or not all finite, is NaN. */
export function isDegenerate(chains: readonly ArrayLike<number>[]): boolean {
  let varies = false;
  for (const chain of chains) {
    for (let i = 0; i < chain.length; i++) {
      if (!Number.isFinite(chain[i])) return true;
      if (chain[i] !== chains[0][0]) varies = true;
    }
  }
  return !varies;
}

export function autocorrelation(chain: ArrayLike<number>, lag: number): number {
  if (isDegenerate([chain])) return NaN;
  return workspace(() => {
    const at = autocovariances(chain);
    return at(lag) / at(0);
  });
}

/** n times the variance of the chain's mean, from the Yule-Walker autoregression whose order minimises AIC. */
export function longRunVariance(chain: ArrayLike<number>): number {
  const n = chain.length;
  const highestOrder = Math.min(n - 2, Math.floor(10 * Math.log10(n)));
  const covariances = workspace(() => {
    const at = autocovariances(chain);
    return Array.from({ length: highestOrder + 1 }, (_, lag) => at(lag));
  });

  let coefficients: number[] = [];
  let innovationVariance = covariances[0];
  let best = { aic: Infinity, variance: NaN };
  for (let order = 0; order <= highestOrder; order++) {
    if (order > 0) {
      // The Durbin-Levinson recursion.
      const explained = coefficients.reduce((sum, value, j) => sum + value * covariances[order - 1 - j], 0);
      const partial = (covariances[order] - explained) / innovationVariance;
      coefficients = [...coefficients.map((value, j, all) => value - partial * all[order - 2 - j]), partial];
      innovationVariance *= 1 - partial * partial;
    }
    const aic = n * Math.log(innovationVariance) + 2 * order;
    const gap = coefficients.reduce((rest, value) => rest - value, 1);
    if (aic < best.aic) best = { aic, variance: (innovationVariance * n) / (n - order - 1) / (gap * gap) };
  }
  return best.variance;
}
