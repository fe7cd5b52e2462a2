import { axpy, dot, Matrix, scale, vector } from '@gosset/tensor';
import { type Covariance, precisionOf, whiten } from './covariance';
import { applyPrecision, conditionalPrecisions, Gaps } from './gaps';
import { missingCells, type Panel } from '../../data/panel';

/** The normal prior of the mean matrix, whose covariance is that of the data divided by `strength` (φ). */
export interface MeanPrior {
  readonly strength: number;
  readonly mean: Float64Array;
}

/** What a window says of the mean of each cell. */
export interface WindowMean {
  readonly mean: Float64Array;
  /** T */
  readonly length: number;
  /** The number of values that each cell has, if there are gaps. */
  readonly counts?: Float64Array;
}

/** How far a period lies from the posterior mean of its window. */
export class ForecastError {
  /** M */
  readonly mean: Float64Array;
  /** k = φ + T. With gaps in the window, its harmonic mean over the tested cells. */
  readonly strength: number;
  /** d: the cells that have a value, both in the period and in the window. */
  readonly cells: number;
  /** E, whitened by the predictive covariance. */
  readonly whitened: Matrix;
  /** Q */
  readonly distance: number;
  /** E = Y − M, with their conditional means in the cells that are not tested. */
  private readonly residual: Matrix;
  private readonly gaps?: Gaps;

  constructor(
    panel: Panel,
    period: number,
    private readonly window: WindowMean,
    private readonly prior: MeanPrior,
    private readonly covariance: Covariance,
  ) {
    this.mean = posteriorMean(window, prior);
    this.residual = Matrix.blank(panel.rows, panel.columns);
    const errors = this.residual.data;
    errors.set(panel.at(period));
    axpy(-1, this.mean, errors);
    window.counts?.forEach((count, cell) => count === 0 && (errors[cell] = NaN));

    const missing = window.counts || panel.hasGaps(period) ? missingCells(errors) : [];
    this.cells = panel.cells - missing.length;
    this.strength = window.counts
      ? harmonicStrength(window.counts, errors, prior.strength)
      : prior.strength + window.length;
    if (missing.length > 0) this.gaps = new Gaps(missing, precisionOf(covariance));
    this.gaps?.fill(this.residual);
    this.whitened = whiten(this.residual.clone(), covariance);
    scale(1 / Math.sqrt(1 + 1 / this.strength), this.whitened.data);
    this.distance = dot(this.whitened.data, this.whitened.data);
  }

  /** Each cell's residual given all other tested cells, in standard deviations. On the heap, NaN if untested. */
  scores(): Float64Array {
    const precision = precisionOf(this.covariance);
    const weighted = applyPrecision(this.residual, precision).data;
    return conditionalPrecisions(precision, this.gaps).map(
      (own, cell) => weighted[cell] / Math.sqrt(own * (1 + 1 / this.strengthOf(cell))),
    );
  }

  /** A cell with few values in the window has a less certain mean than the others. */
  private strengthOf(cell: number): number {
    return this.prior.strength + (this.window.counts?.[cell] ?? this.window.length);
  }
}

/** M = (φ·priorMean + ΣY) / k */
function posteriorMean({ mean, length }: WindowMean, prior: MeanPrior): Float64Array {
  if (prior.strength === 0) return mean;
  const weight = prior.strength / (prior.strength + length);
  return axpy(weight, prior.mean, scale(1 - weight, vector(mean)));
}

function harmonicStrength(counts: Float64Array, errors: Float64Array, priorStrength: number): number {
  const tested = counts.filter((_, cell) => !Number.isNaN(errors[cell]));
  return tested.length / tested.reduce((sum, count) => sum + 1 / (priorStrength + count), 0);
}
