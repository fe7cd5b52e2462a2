import { accelerate } from '@gosset/stats';
import {
  addOuter,
  axpy,
  dot,
  invertCholesky,
  logDeterminantCholesky,
  Matrix,
  multiply,
  multiplyAx,
  NotPositiveDefiniteError,
  scaleRows,
  symmetrize,
  vector,
  workspace,
} from '@gosset/tensor';
import { type Fit, isSingular, MAX_ITERATIONS, type FitOptions, SideUpdates } from './flip-flop';
import { type Covariance, precisionOf, rootOf, whiten } from './covariance';
import { Gaps } from './gaps';
import type { Shape } from '../../data/panel';
import type { Sample } from '../../data/sample';

/** A pattern of gaps, and the number of periods in a row that have it. */
interface Run {
  readonly gaps: Gaps;
  periods: number;
}

/** The maximum-likelihood fit of the observed cells, by accelerated EM. */
export function fitWithGaps(sample: Sample, { start, estimate, tolerance }: FitOptions): Fit {
  const parameters = new Parameters(sample, start);
  let failure: unknown;
  const step = (): number => {
    try {
      return workspace(() => emStep(sample, parameters, estimate));
    } catch (error) {
      if (!isSingular(error)) throw error;
      failure = error;
      return NaN;
    }
  };
  const { outcome } = accelerate(
    { parameters, isMonotone: true, step },
    { maxIterations: MAX_ITERATIONS, tolerance },
  );
  if (outcome === 'degenerate') throw failure ?? new NotPositiveDefiniteError(sample.rows);
  return { mean: parameters.mean, covariance: parameters.covariance, converged: outcome === 'converged' };
}

/** The mean and both Cholesky factors, as views of one vector. */
class Parameters {
  readonly state: Float64Array;
  readonly mean: Float64Array;
  readonly covariance: Covariance;

  constructor(
    private readonly sample: Sample,
    start: Covariance,
  ) {
    const { rows, columns, centre } = sample;
    this.state = vector(centre.length + rows ** 2 + columns ** 2);
    ({ mean: this.mean, covariance: this.covariance } = this.split(this.state));
    this.mean.set(centre);
    this.covariance.rowRoot.copyFrom(start.rowRoot);
    this.covariance.columnRoot.copyFrom(start.columnRoot);
  }

  /** Writes the unit of each parameter: the standard deviation of its line, given the lines before it. */
  measure(units: Float64Array): void {
    const { mean, covariance } = this.split(units);
    const [ofRows, ofColumns] = [this.covariance.rowRoot.diagonal(), this.covariance.columnRoot.diagonal()];
    addOuter(Matrix.wrap(mean.fill(0), ofRows.length, ofColumns.length), vector(ofRows), vector(ofColumns));
    units.fill(1, mean.length);
    scaleRows(covariance.rowRoot, ofRows);
    scaleRows(covariance.columnRoot, ofColumns);
  }

  private split(values: Float64Array): { mean: Float64Array; covariance: Covariance } {
    const { rows, columns, centre } = this.sample;
    const middle = centre.length + rows ** 2;
    const rowRoot = Matrix.wrap(values.subarray(centre.length, middle), rows, rows);
    const columnRoot = Matrix.wrap(values.subarray(middle), columns, columns);
    return { mean: values.subarray(0, centre.length), covariance: { rowRoot, columnRoot } };
  }
}

/** Moves the parameters one step. Gives the log-likelihood from before it, up to a constant. */
function emStep(
  sample: Sample,
  { mean, covariance }: Parameters,
  estimate: readonly (keyof Shape)[],
): number {
  const { rows, columns, length } = sample;
  const { residuals, runs } = expectedResiduals(sample, mean, covariance);
  const average = vector(length).fill(1 / length);
  axpy(1, multiplyAx(residuals, average), mean);

  const whitened = whiten(residuals, covariance);
  const logDeterminant =
    length *
      (columns * logDeterminantCholesky(covariance.rowRoot) +
        rows * logDeterminantCholesky(covariance.columnRoot)) +
    runs.reduce((sum, { gaps, periods }) => sum + periods * gaps.logPrecision(), 0);
  const logLikelihood = -(logDeterminant + dot(whitened.data, whitened.data)) / 2;

  addOuter(whitened, multiplyAx(whitened, average), vector(length).fill(-1));
  const updates = new SideUpdates(whitened, covariance);
  for (const side of estimate) updates.update(side, { unseen: missingScatter(runs, covariance, side) });
  return logLikelihood;
}

/** The residuals, one period a column, with their conditional means in the missing cells. */
export function expectedResiduals(
  sample: Sample,
  mean: Float64Array,
  covariance: Covariance,
): { residuals: Matrix; runs: Run[] } {
  const offset = axpy(-1, mean, vector(sample.centre));
  const residuals = addOuter(sample.deviations.clone(), offset, vector(sample.length).fill(1));
  const runs: Run[] = [];
  if (sample.isComplete) return { residuals, runs };

  const { rows, columns, length } = sample;
  const { data } = residuals;
  sample.gaps.forEach((cells, period) => {
    for (const cell of cells) data[period * residuals.rows + cell] = 0;
  });
  const precision = precisionOf(covariance);
  const rowWeighted = multiply(precision.row, residuals.reshape(rows, columns * length));
  sample.gaps.forEach((cells, period) => {
    if (cells.length === 0) return;
    if (runs.at(-1)?.gaps.cells !== cells) runs.push({ gaps: new Gaps(cells, precision), periods: 0 });
    const run = runs[runs.length - 1];
    run.periods++;
    run.gaps.fillGiven(
      rowWeighted.columnRange(period * columns, (period + 1) * columns),
      data,
      period * residuals.rows,
    );
  });
  return { residuals, runs };
}

export function missingScatter(runs: readonly Run[], covariance: Covariance, side: keyof Shape): Matrix {
  const size = rootOf(covariance, side).rows;
  const total = Matrix.zeros(size, size);
  const otherPrecision = invertCholesky(rootOf(covariance, side === 'rows' ? 'columns' : 'rows'));
  for (const { gaps, periods } of runs) gaps.addUncertainty(total, side, otherPrecision, periods);
  return symmetrize(total);
}
