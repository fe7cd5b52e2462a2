import { InputError } from '@gosset/data';
import { dot, Matrix } from '@gosset/tensor';
import { range } from '../../forecasting';
import { completePeriods, type Observations } from './observations';

/** A vector autoregression's data, one period a column. */
export interface LaggedSample {
  readonly lags: number;
  /** The periods that have every cell, as do their lags. */
  readonly periods: readonly number[];
  /** The number of periods after the presample that do not. */
  readonly skipped: number;
  readonly responses: Matrix;
  /** All cells at lag 1, then at lag 2, and so on. */
  readonly regressors: Matrix;
}

/** Gaps that leave fewer complete periods than this, and fewer than half, are refused. */
const MIN_AMONG_GAPS = 20;

/** The values of the `lags` periods before `period`, newest first. */
export function laggedValues(values: Matrix, period: number, lags: number, out: Float64Array): Float64Array {
  for (let lag = 0; lag < lags; lag++) out.set(values.column(period - 1 - lag), lag * values.rows);
  return out;
}

export function hasGaps(values: Float64Array): boolean {
  return Number.isNaN(dot(values, values));
}

export function laggedSample(data: Observations, lags: number, presample: number): LaggedSample {
  const { values, end } = data;
  const isComplete = !hasGaps(values.data);
  const periods = completePeriods(
    (period) => !isComplete && hasGaps(values.column(period)),
    lags,
    presample,
    end,
  );
  const skipped = end - presample - periods.length;
  if (skipped > 0 && periods.length < Math.max(lags + 2, Math.min(MIN_AMONG_GAPS, skipped))) {
    throw new InputError(
      `bvar fits the periods that have every cell, as do their lags, and only ${periods.length} of ` +
        `${end - presample} do. "${cellWithMostGaps(data)}" has the most gaps; leave such cells out with where ` +
        'or values, or use var, which fills gaps in',
    );
  }
  const responses = Matrix.blank(values.rows, periods.length);
  const regressors = Matrix.blank(values.rows * lags, periods.length);
  const { rows } = values;
  for (let at = 0; at < periods.length; at++) {
    copyPeriod(values.data, periods[at] * rows, rows, responses.data, at * rows);
    for (let lag = 0; lag < lags; lag++)
      copyPeriod(
        values.data,
        (periods[at] - 1 - lag) * rows,
        rows,
        regressors.data,
        (at * lags + lag) * rows,
      );
  }
  return { lags, periods, skipped, responses, regressors };
}

/** A loop, since a period is too short to be worth a view. */
function copyPeriod(
  from: Float64Array,
  start: number,
  length: number,
  to: Float64Array,
  offset: number,
): void {
  for (let i = 0; i < length; i++) to[offset + i] = from[start + i];
}

/** Whether some fitted period has some of its cells but not all. */
export function hasPartialPeriods({ values, end }: Observations): boolean {
  return range(end).some(
    (period) => hasGaps(values.column(period)) && !values.column(period).every(Number.isNaN),
  );
}

export function cellWithMostGaps({ values, cells, end }: Observations): string {
  const counts = cells.map((_, cell) => values.row(cell).slice(0, end).filter(Number.isNaN).length);
  return cells[counts.indexOf(Math.max(...counts))];
}
