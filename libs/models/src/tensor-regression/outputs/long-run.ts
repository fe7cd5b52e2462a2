import { median, sum } from '@gosset/stats';
import { axpy, dot, Matrix, multiplyABt, norm, scale, scaleColumns, solve, transpose } from '@gosset/tensor';
import type { Row } from '../../contract';
import {
  drawsWithinBudget,
  radiusDrawCount,
  range,
  reduceDraws,
  spectralRadii,
  summarizeEachRow,
  SUMMARY_NUMBERS,
} from '../../forecasting';
import { crossRows } from '../../outputs';
import { stableRadius } from '../estimation/error-correction';
import type { Posterior } from '../estimation/posterior/posterior';
import type { LongRun } from '../estimation/regression';

/** A relation is normalised on the first cell whose part in it is at least this share of the largest. */
const MIN_PIVOT_SHARE = 0.5;
const MAX_DRAWS = 4000;

/** Of the roots that the model leaves free. */
export function radiiOf(posterior: Posterior): number[] {
  const { longRun } = posterior.regression;
  if (!longRun) return spectralRadii(posterior);
  return posterior.mapDraws(radiusDrawCount(posterior), ({ packed }) =>
    stableRadius(posterior.design, longRun(packed)),
  );
}

/**
 * Only Π = α β' is identified. So each relation gets one cell with the coefficient 1, which is 0 in the others
 * (Phillips 1991). Such ratios have no posterior mean, so the median stands for it.
 */
export function longRunTables(posterior: Posterior): Record<string, Row[]> {
  const { design, regression } = posterior;
  const { longRun } = regression;
  if (!longRun) return {};
  const cells = design.cells.length;
  const pivots = choosePivots(
    posterior,
    longRun(posterior.stored[0].subarray(0, posterior.coefficientCount)).inputs.columns,
  );
  const count = cells * pivots.length;
  const summaries = reduceDraws(
    posterior,
    2 * count,
    drawsWithinBudget(SUMMARY_NUMBERS, 2 * count, 200, MAX_DRAWS),
    ({ packed }, out) => {
      const { relations, adjustments } = normalized(longRun(packed), pivots);
      out.set(relations.data);
      out.set(adjustments.data, count);
    },
    (draws) =>
      summarizeEachRow(draws).map((summary, row) => ({ median: median(draws.row(row)), ...summary })),
  );
  const table = (offset: number): Row[] =>
    crossRows(pivots, design.reported, (pivot, cell, relation) => {
      const { median, q025, q975 } = summaries[offset + relation * cells + cell];
      return { relation: design.cells[pivot], cell: design.cells[cell], median, q025, q975 };
    });
  return { longRunRelations: table(0), adjustments: table(count) };
}

function normalized(
  { loadings, inputs }: LongRun,
  pivots: readonly number[],
): { relations: Matrix; adjustments: Matrix } {
  const block = Matrix.fromRows(pivots.map((pivot) => inputs.row(pivot)));
  const adjustments = multiplyABt(loadings, block);
  // A component that the data do not need can be tiny, so each is brought to unit length before the solve.
  const lengths = range(block.columns).map((r) => 1 / norm(block.column(r)));
  const relations = transpose(
    solve(transpose(scaleColumns(block, lengths)), transpose(scaleColumns(inputs.clone(), lengths))),
  );
  pivots.forEach((pivot, own) => pivots.forEach((_, r) => relations.set(pivot, r, Number(r === own))));
  return { relations, adjustments };
}

/** By Gram-Schmidt on the columns of the posterior mean of Π, with each cell in units of its own spread. */
function choosePivots({ design, mean }: Posterior, rank: number): number[] {
  const { reported, lags, response } = design;
  const spread = (cell: number): number => response.spread[cell] || 1;
  const columns = reported.map((k) =>
    Float64Array.from(
      reported,
      (i) =>
        ((sum(range(lags).map((lag) => mean.coefficient(lag, i, k))) - Number(i === k)) * spread(k)) /
        spread(i),
    ),
  );
  const chosen = range(rank).map(() => {
    const lengths = columns.map((column) => norm(column));
    const pivot = lengths.findIndex((length) => length >= MIN_PIVOT_SHARE * Math.max(...lengths));
    const direction = scale(1 / lengths[pivot], columns[pivot].slice());
    for (const column of columns) axpy(-dot(direction, column), direction, column);
    return reported[pivot];
  });
  return chosen.sort((a, b) => a - b);
}
