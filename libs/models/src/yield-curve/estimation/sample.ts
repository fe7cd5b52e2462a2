import { Matrix } from '@gosset/tensor';

/** What the likelihood takes as given. Series are rows, and periods are columns. */
export interface Sample {
  /** y, with NaN where missing. */
  readonly yields: Matrix;
  /** τ, in months. */
  readonly maturities: readonly number[];
  /** How many periods each maturity is observed in. */
  readonly counts: readonly number[];
  /** The mean square of a yield's change between observations. It sets the scale of starts and bounds. */
  readonly changeVariance: number;
  /** A column for each factor beyond the first three. */
  readonly extraLoadings: Matrix;
  /** The scores that enter each period's equations, so already lagged. */
  readonly stateRegressors: Matrix;
  readonly observationRegressors: Matrix;
}

/** The sample of the plain model, with neither extra factors nor features. */
export function plainSample(yields: Matrix, maturities: readonly number[]): Sample {
  const observed = yields.toRows().map((row) => row.filter((value) => !Number.isNaN(value)));
  const squares = observed.flatMap((row) => row.slice(1).map((value, t) => (value - row[t]) ** 2));
  return {
    yields,
    maturities,
    counts: observed.map((row) => row.length),
    changeVariance: squares.reduce((sum, square) => sum + square, 0) / squares.length,
    extraLoadings: Matrix.zeros(yields.rows, 0),
    stateRegressors: Matrix.zeros(0, yields.columns),
    observationRegressors: Matrix.zeros(0, yields.columns),
  };
}

/** The least observation variance. It stands for zero, which the collapse cannot divide by. */
export function varianceFloor(sample: Sample): number {
  return 1e-9 * sample.changeVariance;
}
