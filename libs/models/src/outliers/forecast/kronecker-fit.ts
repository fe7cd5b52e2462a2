import {
  axpy,
  invertCholesky,
  Matrix,
  modeGram,
  modeSolve,
  multiply,
  multiplyAx,
  NotPositiveDefiniteError,
  tryCholesky,
  vector,
  workspace,
} from '@gosset/tensor';
import {
  type Covariance,
  firstDependent,
  firstIndefinite,
  normalize,
  precisionOf,
  whiten,
  whitenSquare,
} from './covariance';
import { Gaps } from './gaps';
import type { Shape } from './panel';
import { lineOf, type Sample, sumByLine } from './sample';

export interface Fit {
  readonly mean: Float64Array;
  readonly covariance: Covariance;
  readonly converged: boolean;
}

export interface FitOptions {
  /** Where to start. It also supplies the factors that are not estimated. */
  readonly start?: Covariance;
  /** The sides whose covariance is estimated: both by default. */
  readonly estimate?: readonly (keyof Shape)[];
  /** The largest change in a step, in units of the fitted standard deviations, at which to stop. */
  readonly tolerance?: number;
}

/** A row or a column is constant, or a linear combination of those before it. */
export class SingularFit extends Error {
  constructor(
    readonly side: keyof Shape,
    readonly line: number,
  ) {
    super(`The covariance of the ${side} is singular at number ${line + 1}`);
  }
}

export function isSingular(error: unknown): error is SingularFit | NotPositiveDefiniteError {
  return error instanceof SingularFit || error instanceof NotPositiveDefiniteError;
}

export const MOST_ITERATIONS = 1000;
const NEAR_MAXIMUM = 0.3;
const MOST_RELAXATION = 1.8;

interface State {
  readonly sample: Sample;
  readonly mean: Float64Array;
  readonly covariance: Covariance;
  /** The residuals side by side, whitened by the current covariance. */
  readonly whitened: Matrix;
}

/**
 * The maximum-likelihood mean and covariances of a matrix normal sample. Σ and V are updated in turn, after an
 * E-step if there are gaps. Each update acts on residuals that are already whitened, so it factors a matrix
 * near the identity however ill-conditioned Σ and V are.
 */
export function fitKronecker(sample: Sample, options: FitOptions = {}): Fit {
  const { estimate = ['rows', 'columns'], tolerance = sample.isComplete ? 1e-8 : 1e-7 } = options;
  const { rowRoot, columnRoot } = options.start ?? diagonalStart(sample);
  const covariance = { rowRoot: rowRoot.clone(), columnRoot: columnRoot.clone() };
  const mean = vector(sample.centre);
  let change = Infinity;
  workspace(() => {
    const whitened = sample.deviations.clone().reshape(sample.rows, sample.columns * sample.length);
    const state = { sample, mean, covariance, whitened: whiten(whitened, covariance) };
    let relaxation = 1;
    for (let iteration = 0; iteration < MOST_ITERATIONS && change > tolerance; iteration++) {
      const previous = change;
      change = workspace(() => iterate(state, estimate, relaxation));
      if (sample.isComplete) relaxation = nextRelaxation(relaxation, previous, change);
    }
  });
  for (const side of estimate) {
    const line = firstDependent(rootOf(covariance, side));
    if (line >= 0) throw new SingularFit(side, line);
  }
  if (estimate.length === 2) normalize(covariance);
  return { mean, covariance, converged: change <= tolerance };
}

/** Uncorrelated rows and columns, on the scale of the data. */
export function diagonalStart(sample: Sample): Covariance {
  const { deviations, counts } = sample;
  const squares = vector(deviations.rows);
  for (let period = 0; period < sample.length; period++)
    for (let cell = 0; cell < squares.length; cell++) squares[cell] += deviations.get(cell, period) ** 2;
  const spreads = (side: keyof Shape, term: (cell: number) => number): number[] => {
    const values = sumByLine(sample, side, (cell) => counts[cell]);
    return sumByLine(sample, side, term).map((sum, line) => Math.sqrt(sum / values[line]) || 1);
  };
  const rowOf = lineOf(sample, 'rows');
  const rows = spreads('rows', (cell) => squares[cell]);
  const columns = spreads('columns', (cell) => squares[cell] / rows[rowOf(cell)] ** 2);
  return { rowRoot: Matrix.diagonal(rows), columnRoot: Matrix.diagonal(columns) };
}

function rootOf(covariance: Covariance, side: keyof Shape): Matrix {
  return side === 'rows' ? covariance.rowRoot : covariance.columnRoot;
}

/**
 * Near the maximum, alternating is a Gauss-Seidel iteration, which over-relaxation speeds up several times.
 * Young's formulas give the plain iteration's rate from the observed one, and the best factor from that.
 */
function nextRelaxation(relaxation: number, previous: number, change: number): number {
  const rate = change / previous;
  if (!(previous < NEAR_MAXIMUM && rate < 1)) return 1;
  if (rate < (relaxation - 1) ** 0.75) return relaxation;
  const plainRate = (rate + relaxation - 1) ** 2 / (rate * relaxation ** 2);
  return Math.min(2 / (1 + Math.sqrt(1 - plainRate)), MOST_RELAXATION);
}

/** One round of updates. Gives the largest change. */
function iterate(state: State, estimate: readonly (keyof Shape)[], relaxation: number): number {
  const { gaps, shift } = state.sample.isComplete ? { gaps: [], shift: 0 } : fillGaps(state);
  return Math.max(shift, ...estimate.map((side) => updateSide(state, side, gaps, relaxation)));
}

/** The E-step, and the update of the mean that follows from it. */
function fillGaps({ sample, mean, covariance, whitened }: State): { gaps: Gaps[]; shift: number } {
  const { rows, columns, length } = sample;
  const precision = precisionOf(covariance);
  const residuals = whitened.reshape(rows * columns, length).copyFrom(sample.deviations);
  const offset = axpy(-1, mean, vector(sample.centre));
  const gaps: Gaps[] = [];
  sample.gaps.forEach((cells, period) => {
    const residual = axpy(1, offset, residuals.column(period));
    if (cells.length === 0) return;
    const previous = gaps.at(-1);
    const law = previous?.cells === cells ? previous : new Gaps(cells, precision);
    gaps.push(law);
    workspace(() => law.fill(Matrix.wrap(residual, rows, columns)));
  });

  const step = multiplyAx(residuals, vector(length).fill(1 / length));
  axpy(1, step, mean);
  for (let period = 0; period < length; period++) axpy(-1, step, residuals.column(period));
  whiten(whitened, covariance);
  return { gaps, shift: largest(whiten(Matrix.wrap(step, rows, columns), covariance)) };
}

/** Replaces one side's covariance by its maximum given the other's. Gives the largest change. */
function updateSide(
  { sample, covariance, whitened }: State,
  side: keyof Shape,
  gaps: Gaps[],
  relaxation: number,
): number {
  const shape = [sample.rows, sample.columns];
  const mode = side === 'rows' ? 0 : 1;
  const root = rootOf(covariance, side);
  const weight = root.rows / whitened.data.length;
  const scatter = modeGram(whitened, shape, mode, Matrix.zeros(root.rows, root.rows), weight);
  if (gaps.length > 0)
    axpy(weight, whitenSquare(uncertainty(gaps, covariance, side), root).data, scatter.data);

  const change = scatter.clone().addToDiagonal(-1);
  const step = (relaxation > 1 && overRelaxed(scatter, change, relaxation)) || tryCholesky(scatter);
  if (!step || firstDependent(step) >= 0) throw new SingularFit(side, firstIndefinite(scatter));
  modeSolve(whitened, shape, mode, step);
  root.copyFrom(multiply(root, step));
  return largest(change);
}

function overRelaxed(scatter: Matrix, change: Matrix, relaxation: number): Matrix | undefined {
  const beyond = scatter.clone();
  axpy(relaxation - 1, change.data, beyond.data);
  return tryCholesky(beyond, beyond);
}

function uncertainty(gaps: readonly Gaps[], covariance: Covariance, side: keyof Shape): Matrix {
  const size = rootOf(covariance, side).rows;
  const total = Matrix.zeros(size, size);
  const other = invertCholesky(rootOf(covariance, side === 'rows' ? 'columns' : 'rows'));
  for (const law of gaps) {
    if (side === 'rows') law.addRowUncertainty(total, other);
    else law.addColumnUncertainty(total, other);
  }
  return total;
}

function largest({ data }: Matrix): number {
  let most = 0;
  for (let at = 0; at < data.length; at++) most = Math.max(most, Math.abs(data[at]));
  return most;
}

/** The fewest degrees of freedom, T − 1, at which the fit is sure to exist: more than p/n + n/p. */
export function leastDof({ rows, columns }: Shape): number {
  return Math.floor((rows * rows + columns * columns) / (rows * columns)) + 1;
}
