import {
  addRowSquares,
  axpy,
  cholesky,
  Matrix,
  multiplyAx,
  pow,
  scaleColumns,
  scaleRows,
  vector,
} from '@gosset/tensor';
import type { Coefficients } from './coefficients';
import { type AutoregressionPosterior, type Covariance, drawsWithinBudget } from './draws';
import { propagate } from './responses';
import { RunningIntervals } from './summary';

/** Entry (i, j) is the share of observed cell i's forecast error variance that is due to observed cell j. */
export type Decompositions = Readonly<Record<'orthogonalised' | 'generalised' | 'unitSum', Matrix>>;

type Shape = Pick<AutoregressionPosterior['design'], 'cells' | 'reported' | 'lags'>;

/** The squared responses of the observed cells to each column of `impact`, summed over horizons 0 to `horizon`. */
function squaredResponses(
  design: Shape,
  coefficients: Coefficients,
  impact: Matrix,
  horizon: number,
): Matrix {
  const { cells, reported, lags } = design;
  const isWhole = reported.length === cells.length;
  const embedded = isWhole ? impact : Matrix.zeros(cells.length, impact.columns);
  for (let j = 0; !isWhole && j < impact.columns; j++) {
    for (let i = 0; i < impact.rows; i++) embedded.set(reported[i], j, impact.get(i, j));
  }
  const squares = Matrix.zeros(cells.length, impact.columns);
  propagate(coefficients, lags, embedded, lags > 0 ? horizon : 0, (responses) => {
    addRowSquares(responses.reshape(responses.data.length, 1), squares.data);
  });
  if (isWhole) return squares;
  const observed = Matrix.zeros(impact.rows, impact.columns);
  for (let j = 0; j < impact.columns; j++) {
    for (let i = 0; i < impact.rows; i++) observed.set(i, j, squares.get(reported[i], j));
  }
  return observed;
}

function observedCovariance({ cells, reported }: Shape, covariance: Covariance): Matrix {
  if (covariance.whole && reported.length === cells.length) return covariance.whole();
  const whole = Matrix.zeros(reported.length, reported.length);
  for (let j = 0; j < whole.rows; j++) {
    for (let i = j; i < whole.rows; i++) {
      whole.set(i, j, covariance(reported[i], reported[j]));
      whole.set(j, i, whole.get(i, j));
    }
  }
  return whole;
}

function inverseRowSums(matrix: Matrix): Float64Array {
  return multiplyAx(matrix, vector(matrix.columns).fill(1)).map((total) => 1 / total);
}

/** The orthogonalised shares take the cells in their own order. The generalised are Pesaran and Shin's (1998). */
export function varianceDecompositions(
  design: Shape,
  coefficients: Coefficients,
  covariance: Covariance,
  horizon: number,
): Decompositions {
  const whole = observedCovariance(design, covariance);
  const orthogonalised = squaredResponses(design, coefficients, cholesky(whole), horizon);
  const generalised = squaredResponses(design, coefficients, whole, horizon);
  const inverseVariances = inverseRowSums(orthogonalised);
  scaleRows(orthogonalised, inverseVariances);
  scaleRows(
    scaleColumns(
      generalised,
      whole.diagonal().map((variance) => 1 / variance),
    ),
    inverseVariances,
  );
  return {
    orthogonalised,
    generalised,
    unitSum: scaleRows(generalised.clone(), inverseRowSums(generalised)),
  };
}

export const DECOMPOSITION_TYPES = ['orthogonalised', 'generalised', 'unitSum'] as const;

/** With fewer draws than this, the shares have means but no bands. */
const MIN_BAND_DRAWS = 40;

export interface DecompositionSummary {
  readonly means: Decompositions;
  /** For each type, over the entries of its matrix. */
  readonly bands?: readonly RunningIntervals[];
}

/** A draw costs the cube of the number of cells, so large models use fewer. */
export function summarizeDecompositions(
  posterior: AutoregressionPosterior,
  horizon: number,
): DecompositionSummary {
  const { design } = posterior;
  const size = design.reported.length;
  const perStep = 4 * size * posterior.coefficientCount + 40 * size ** 2;
  const draws = Math.min(
    posterior.storedCount,
    drawsWithinBudget(1e10, pow(size, 3) + (horizon + 1) * perStep, 10, 1000),
  );
  const zeros = (): Matrix => Matrix.zeros(size, size);
  const means = { orthogonalised: zeros(), generalised: zeros(), unitSum: zeros() };
  const hasBands = draws >= Math.min(MIN_BAND_DRAWS, posterior.storedCount);
  const bands = hasBands
    ? DECOMPOSITION_TYPES.map(() => new RunningIntervals(size * size, draws))
    : undefined;
  posterior.mapDraws(draws, ({ coefficients, covariance }) => {
    const shares = varianceDecompositions(design, coefficients, covariance, horizon);
    DECOMPOSITION_TYPES.forEach((type, index) => {
      axpy(1 / draws, shares[type].data, means[type].data);
      bands?.[index].add(shares[type].data);
    });
  });
  return { means, bands };
}
