import { cholesky, Matrix, multiplyAx, solveCholesky, solveLowerTransposed, vector } from '@gosset/tensor';
import { type Cells, range } from './cells';
import { addEffects, type Coefficients } from './coefficients';
import {
  type AutoregressionPosterior,
  type Covariance,
  drawsWithinBudget,
  inBatches,
  reduceDraws,
  SUMMARY_NUMBERS,
} from './draws';
import type { Shock } from './shocks';
import { summarizeEachRow, type Summary } from './summary';

export const RESPONSE_TYPES = ['generalised', 'cholesky'] as const;

export type ResponseRow = Summary & {
  readonly shock: string;
  readonly type: (typeof RESPONSE_TYPES)[number];
  readonly horizon: number;
  readonly response: string;
} & Readonly<Record<'cumulativeMean' | 'cumulativeSd' | 'cumulativeQ025' | 'cumulativeQ975', number>>;

/** Carries each column of `impact` through the lags, and visits the responses at horizons 0 to `horizon`. */
export function propagate(
  coefficients: Coefficients,
  lags: number,
  impact: Matrix,
  horizon: number,
  visit: (responses: Matrix, horizon: number) => void,
): void {
  const recent = [impact.clone()];
  visit(impact, 0);
  for (let step = 1; step <= horizon; step++) {
    const next = recent.length > lags ? recent.pop()! : Matrix.blank(impact.rows, impact.columns);
    next.data.fill(0);
    visit(addEffects(coefficients, recent, next), step);
    recent.unshift(next);
  }
}

/**
 * Two columns for each shock δ to a block b: the generalised impact Σ[:, b] Σ[b, b]⁻¹ δ, then the Cholesky impact
 * Σ[:, b] L'⁻¹ δ, where L L' = Σ[b, b].
 */
export function impacts(covariance: Covariance, cellCount: number, shocks: readonly Shock[]): Matrix {
  const out = Matrix.zeros(cellCount, 2 * shocks.length);
  shocks.forEach(({ cells, sizes }, index) => {
    const columns = Matrix.fromFunction(cellCount, cells.length, (i, j) => covariance(i, cells[j]));
    const root = cholesky(
      Matrix.fromFunction(cells.length, cells.length, (i, j) => columns.get(cells[i], j)),
    );
    multiplyAx(columns, solveCholesky(root, vector(sizes)), out.column(2 * index));
    multiplyAx(columns, solveLowerTransposed(root, vector(sizes)), out.column(2 * index + 1));
  });
  return out;
}

/** By shock, type, horizon and observed cell. */
export function impulseResponses(
  posterior: AutoregressionPosterior,
  shocks: readonly Shock[],
  horizon: number,
): ResponseRow[] {
  const { design } = posterior;
  const perShock = 2 * (horizon + 1) * design.cells.length;
  const draws = drawsWithinBudget(2 * SUMMARY_NUMBERS, perShock * shocks.length, 200, 4000);
  return inBatches(shocks, SUMMARY_NUMBERS / (draws * perShock), (batch) => {
    const size = 2 * batch.length * design.cells.length;
    const [plain, cumulative] = reduceDraws(
      posterior,
      perShock * batch.length,
      draws,
      (draw, out) => {
        const impact = impacts(draw.covariance, design.cells.length, batch);
        propagate(draw.coefficients, design.lags, impact, horizon, ({ data }, at) =>
          out.set(data, at * size),
        );
      },
      (paths) => [summarizeEachRow(paths), summarizeEachRow(cumulate(paths, size))],
    );
    return responseRows(design, batch, horizon, plain, cumulative);
  });
}

/** Sums each column over the horizons, which take `size` rows each, in place. */
function cumulate(paths: Matrix, size: number): Matrix {
  const { data, rows } = paths;
  for (let start = 0; start < data.length; start += rows) {
    for (let at = start + size; at < start + rows; at++) data[at] += data[at - size];
  }
  return paths;
}

function responseRows(
  design: Cells,
  shocks: readonly Shock[],
  last: number,
  summaries: readonly Summary[],
  cumulative: readonly Summary[],
): ResponseRow[] {
  return shocks.flatMap(({ name: shock }, index) =>
    RESPONSE_TYPES.flatMap((type, typeIndex) =>
      range(last + 1).flatMap((horizon) => {
        const column = (horizon * shocks.length + index) * 2 + typeIndex;
        return design.reported.map((cell) => {
          const at = column * design.cells.length + cell;
          const { mean, sd, q025, q975 } = cumulative[at];
          return {
            shock,
            type,
            horizon,
            response: design.cells[cell],
            ...summaries[at],
            cumulativeMean: mean,
            cumulativeSd: sd,
            cumulativeQ025: q025,
            cumulativeQ975: q975,
          };
        });
      }),
    ),
  );
}
