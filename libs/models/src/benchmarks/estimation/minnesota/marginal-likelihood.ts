import { logMultivariateGamma, minimize1d, sum } from '@gosset/stats';
import {
  addOuter,
  dot,
  logDeterminantCholesky,
  Matrix,
  multiplyAAt,
  multiplyAx,
  tryCholesky,
  vector,
  workspace,
} from '@gosset/tensor';
import type { MinnesotaPrior, Rows } from './prior';

/** The prior precision of the constant, as a multiple of Σ⁻¹. */
const CONSTANT_PRECISION = 1e-7;
export const TIGHTNESS_RANGE = { min: 1e-4, max: 10 };
const SEARCH_POINTS = 9;

/**
 * The sufficient statistics of some rows: the weighted regressors, and then the responses less their prior mean.
 * The constant is integrated out by centring, which keeps the digits of series in levels.
 */
export class CrossProducts {
  readonly count: number;
  /** The posterior precision of the constant, once the regressors are centred. */
  readonly constantPrecision: number;
  readonly means: Float64Array;
  private readonly gram: Matrix;
  private readonly logConstant: number;

  constructor(
    parts: readonly Rows[],
    private readonly prior: MinnesotaPrior,
  ) {
    const constants = vector(parts.flatMap((part) => part.constants));
    const stacked = stack(parts, prior, constants.length);
    this.count = constants.length;
    this.constantPrecision = dot(constants, constants) + CONSTANT_PRECISION;
    this.means = multiplyAx(stacked, constants, undefined, 1 / this.constantPrecision);
    addOuter(stacked, this.means, constants, -1);
    this.gram = addOuter(multiplyAAt(stacked), this.means, this.means, CONSTANT_PRECISION);

    const { dof, scales } = prior;
    const cells = scales.length;
    this.logConstant =
      logMultivariateGamma((this.count + dof) / 2, cells) -
      logMultivariateGamma(dof / 2, cells) +
      (dof / 2) * sum(scales.map(Math.log)) -
      (cells / 2) * (this.count * Math.log(Math.PI) + Math.log(this.constantPrecision / CONSTANT_PRECISION));
  }

  /** Its leading block factors the coefficients' posterior precision, and its last the posterior scale of Σ. */
  factor(tightness: number): Matrix | undefined {
    const { regressorWeights, scales } = this.prior;
    const joint = this.gram
      .clone()
      .addToDiagonal([...regressorWeights.map(() => 1 / tightness ** 2), ...scales]);
    return tryCholesky(joint, joint);
  }

  /** NaN if rounding leaves no factor. */
  logMarginalLikelihood(tightness: number): number {
    const { regressorWeights, scales, dof } = this.prior;
    const regressors = regressorWeights.length;
    return workspace(() => {
      const root = this.factor(tightness);
      if (!root) return NaN;
      const ofScatter = 2 * sum(root.diagonal().slice(regressors).map(Math.log));
      const ofPrecision = logDeterminantCholesky(root) - ofScatter + 2 * regressors * Math.log(tightness);
      return this.logConstant - ((this.count + dof) * ofScatter + scales.length * ofPrecision) / 2;
    });
  }
}

function stack(
  parts: readonly Rows[],
  { regressorWeights, scales, ownLagMean }: MinnesotaPrior,
  count: number,
): Matrix {
  const offset = regressorWeights.length;
  const stacked = Matrix.blank(offset + scales.length, count);
  const [out, weights] = [stacked.data, Float64Array.from(regressorWeights)];
  let to = 0;
  for (const { regressors, responses } of parts) {
    const [x, y, cells] = [regressors.data, responses.data, responses.rows];
    for (let at = 0; at < responses.columns; at++) {
      for (let i = 0; i < offset; i++) out[to++] = weights[i] * x[at * offset + i];
      for (let i = 0; i < cells; i++) out[to++] = y[at * cells + i] - ownLagMean * x[at * offset + i];
    }
  }
  return stacked;
}

/** The marginal likelihood can have two peaks, so a grid in the log tightness comes before the search. */
export function bestTightness(logMarginalLikelihood: (tightness: number) => number): number {
  const [low, high] = [Math.log(TIGHTNESS_RANGE.min), Math.log(TIGHTNESS_RANGE.max)];
  const step = (high - low) / (SEARCH_POINTS - 1);
  const loss = (logTightness: number): number => -logMarginalLikelihood(Math.exp(logTightness)) || Infinity;
  const losses = Array.from({ length: SEARCH_POINTS }, (_, at) => loss(low + at * step));
  const best = low + step * losses.indexOf(Math.min(...losses));
  return Math.exp(minimize1d(loss, Math.max(low, best - step), Math.min(high, best + step), 1e-5).x);
}
