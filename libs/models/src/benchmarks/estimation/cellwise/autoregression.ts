import {
  dot,
  Matrix,
  multiplyAtA,
  solveLower,
  solveLowerTransposed,
  tryCholesky,
  vector,
  workspace,
} from '@gosset/tensor';

/** One cell's least-squares regression on a constant and its own lags. It is on the heap. */
export interface Autoregression {
  readonly intercept: number;
  /** Lag 1 first. */
  readonly slopes: readonly number[];
  /** The residual variance, and its degrees of freedom. */
  readonly variance: number;
  readonly dof: number;
  /** The variance of onIntercept × intercept + onSlopes · slopes, over the residual variance. */
  leverage(onIntercept: number, onSlopes: readonly number[]): number;
}

/** A regressor with less than this share of its standard deviation left unexplained is lost in rounding. */
const MIN_UNEXPLAINED = 1e-7;

/** Undefined if the periods are too few, or if the lags are collinear or fit exactly. With no lags it is the mean. */
export function fitAutoregression(
  values: Float64Array,
  lags: number,
  periods: readonly number[],
): Autoregression | undefined {
  const count = periods.length;
  const dof = count - lags - 1;
  if (dof < 1) return undefined;
  const means: number[] = [];
  // The response comes last, so one factorisation gives the slopes and the residual sum of squares.
  const root = Matrix.wrap(new Float64Array((lags + 1) ** 2), lags + 1, lags + 1);
  const isRegular = workspace(() => {
    const columns = Matrix.blank(count, lags + 1);
    for (let j = 0; j <= lags; j++) means.push(centredLag(values, (j + 1) % (lags + 1), periods, columns, j));
    const gram = multiplyAtA(columns);
    const sizes = gram.diagonal().map((squares, j) => Math.sqrt(squares + 1e-10 * count * means[j] ** 2));
    return tryCholesky(gram, root) && sizes.every((size, j) => root.get(j, j) > MIN_UNEXPLAINED * size);
  });
  if (!isRegular) return undefined;

  const last = new Float64Array(lags + 1);
  last[lags] = -root.get(lags, lags);
  const slopes = Array.from(solveLowerTransposed(root, last).subarray(0, lags));
  return {
    intercept: slopes.reduce((rest, slope, lag) => rest - slope * means[lag], means[lags]),
    slopes,
    variance: root.get(lags, lags) ** 2 / dof,
    dof,
    leverage: (onIntercept, onSlopes) =>
      workspace(() => {
        const centred = vector([...onSlopes.map((weight, lag) => weight - onIntercept * means[lag]), 0]);
        const whitened = solveLower(root, centred).subarray(0, lags);
        return onIntercept ** 2 / count + dot(whitened, whitened);
      }),
  };
}

/** Writes the lagged values less their mean to a column of `out`, and gives that mean. */
function centredLag(
  values: Float64Array,
  lag: number,
  periods: readonly number[],
  out: Matrix,
  column: number,
): number {
  const count = periods.length;
  const lagged = out.column(column);
  if (periods[count - 1] - periods[0] === count - 1)
    lagged.set(values.subarray(periods[0] - lag, periods[0] - lag + count));
  else for (let at = 0; at < count; at++) lagged[at] = values[periods[at] - lag];
  let total = 0;
  for (let at = 0; at < count; at++) total += lagged[at];
  const mean = total / count;
  for (let at = 0; at < count; at++) lagged[at] -= mean;
  return mean;
}
