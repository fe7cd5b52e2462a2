// No function here skips missing values: a NaN among the values gives NaN.
type Values = ArrayLike<number>;

export function sum(values: Values): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function mean(values: Values): number {
  return sum(values) / values.length;
}

/** The sample variance, with divisor n − 1. */
export function variance(values: Values): number {
  if (values.length < 2) return NaN;
  const centre = mean(values);
  let squares = 0;
  let drift = 0;
  for (let i = 0; i < values.length; i++) {
    const deviation = values[i] - centre;
    squares += deviation * deviation;
    drift += deviation;
  }
  // The drift removes the rounding error of the mean, so that equal values have a variance of 0.
  return Math.max(0, squares - (drift * drift) / values.length) / (values.length - 1);
}

export function standardDeviation(values: Values): number {
  return Math.sqrt(variance(values));
}

/** Rearranges `values` so that position `rank` holds what sorting would put there (Hoare's selection). */
export function select(values: Float64Array, rank: number): number {
  let low = 0;
  let high = values.length - 1;
  while (low < high) {
    const pivot = values[rank];
    let left = low;
    let right = high;
    while (left <= right) {
      while (values[left] < pivot) left++;
      while (values[right] > pivot) right--;
      if (left > right) break;
      const swapped = values[left];
      values[left++] = values[right];
      values[right--] = swapped;
    }
    if (right < rank) low = left;
    if (left > rank) high = right;
  }
  return values[rank];
}

/** Like `quantile`, with no copy: it reorders `values`, which must hold no NaN. */
export function quantileInPlace(values: Float64Array, probability: number): number {
  if (!(probability >= 0 && probability <= 1)) throw new RangeError(`${probability} is not a probability`);
  if (values.length === 0) return NaN;
  const position = (values.length - 1) * probability;
  const rank = Math.floor(position);
  const below = select(values, rank);
  if (position === rank) return below;
  let above = Infinity;
  for (let i = rank + 1; i < values.length; i++) if (values[i] < above) above = values[i];
  return above === below ? below : (rank + 1 - position) * below + (position - rank) * above;
}

/** Quantiles that interpolate between order statistics, as R's default (type 7) and NumPy's do. */
export function quantiles(values: Values, probabilities: readonly number[]): number[] {
  const copy = new Float64Array(values);
  for (let i = 0; i < copy.length; i++) if (Number.isNaN(copy[i])) return probabilities.map(() => NaN);
  return probabilities.map((probability) => quantileInPlace(copy, probability));
}

export function quantile(values: Values, probability: number): number {
  return quantiles(values, [probability])[0];
}

export function median(values: Values): number {
  return quantile(values, 0.5);
}

/** 1 / Φ⁻¹(3/4) */
const NORMAL_CONSISTENCY = 1.482602218505602;

/** The median absolute deviation, scaled to estimate the standard deviation of normal data. */
export function mad(values: Values, centre = median(values)): number {
  const deviations = new Float64Array(values);
  for (let i = 0; i < deviations.length; i++) deviations[i] = Math.abs(deviations[i] - centre);
  return NORMAL_CONSISTENCY * median(deviations);
}

/** log Σ exp(value), with no overflow or underflow. */
export function logSumExp(values: Values): number {
  let largest = -Infinity;
  for (let i = 0; i < values.length; i++) largest = Math.max(largest, values[i]);
  if (!Number.isFinite(largest)) return largest;
  let total = 0;
  for (let i = 0; i < values.length; i++) total += Math.exp(values[i] - largest);
  return largest + Math.log(total);
}

export function logMeanExp(values: Values): number {
  return logSumExp(values) - Math.log(values.length);
}
