import { cellCount, cellLabels, type Series, type SeriesLayout } from '@gosset/data';
import { dot, Matrix, multiplyAx, vector, workspace } from '@gosset/tensor';
import { named } from '../../outputs';

export interface Shape {
  /** p */
  readonly rows: number;
  /** n */
  readonly columns: number;
}

/** The first mode gives the rows, and the others together the columns. */
export function matrixShape(layout: SeriesLayout): Shape {
  const rows = layout.modes[0].labels.length;
  return { rows, columns: cellCount(layout) / rows };
}

export function rowLabels(layout: SeriesLayout): readonly string[] {
  return layout.modes[0].labels;
}

export function columnLabels(layout: SeriesLayout): readonly string[] {
  return layout.modes.length > 1 ? cellLabels({ modes: layout.modes.slice(1) }) : [''];
}

export function missingCells(values: Float64Array): number[] {
  const cells: number[] = [];
  for (let cell = 0; cell < values.length; cell++) if (Number.isNaN(values[cell])) cells.push(cell);
  return cells;
}

/** A series seen as one matrix a period. */
export class Panel implements Shape {
  readonly rows: number;
  readonly columns: number;
  readonly cells: number;
  readonly length: number;
  readonly missingCounts: readonly number[];
  /** One period a column. */
  private readonly table: Matrix;
  private readonly views: (Float64Array | undefined)[];

  constructor(readonly series: Series) {
    ({ rows: this.rows, columns: this.columns } = matrixShape(series));
    this.cells = this.rows * this.columns;
    this.length = series.periods.length;
    this.table = Matrix.wrap(series.values, this.cells, this.length);
    this.views = new Array(this.length);
    const isComplete = !Number.isNaN(dot(series.values, series.values));
    this.missingCounts = series.periods.map((_, period) =>
      isComplete ? 0 : missingCells(this.at(period)).length,
    );
  }

  /** A period's cells, column by column. */
  at(period: number): Float64Array {
    return (this.views[period] ??= this.table.column(period));
  }

  /** A view of the periods from `start` up to but not including `end`, one a column. */
  between(start: number, end: number): Matrix {
    return this.table.columnRange(start, end);
  }

  /** The periods that have any value. */
  observedPeriods(): number[] {
    return [...this.missingCounts.keys()].filter((period) => !this.isEmpty(period));
  }

  hasGaps(period: number): boolean {
    return this.missingCounts[period] > 0;
  }

  isEmpty(period: number): boolean {
    return this.missingCounts[period] === this.cells;
  }

  /** A copy of the given periods, one a column. */
  gather(periods: readonly number[]): Matrix {
    const table = Matrix.zeros(this.cells, periods.length);
    periods.forEach((period, place) => table.data.set(this.at(period), place * this.cells));
    return table;
  }

  /** Writes the sum of the given periods, which are in order, to `out`. */
  sum(periods: readonly number[], out: Float64Array): void {
    const [first, end] = [periods[0], periods[periods.length - 1] + 1];
    workspace(() => {
      const table =
        end - first === periods.length ? this.table.columnRange(first, end) : this.gather(periods);
      multiplyAx(table, vector(periods.length).fill(1), out);
    });
  }

  /** The cells that have two values or more in these periods, all the same up to rounding. */
  constantCells(periods: readonly number[]): number[] {
    const constant: number[] = [];
    for (let cell = 0; cell < this.cells; cell++) if (this.isConstant(cell, periods)) constant.push(cell);
    return constant;
  }

  private isConstant(cell: number, periods: readonly number[]): boolean {
    let [first, count] = [NaN, 0];
    for (const period of periods) {
      const value = this.table.get(cell, period);
      if (Number.isNaN(value)) continue;
      if (count++ === 0) first = value;
      if (Math.abs(value - first) > 1e-12 * Math.abs(first)) return false;
    }
    return count > 1;
  }

  /** Names the first few of `cells`, for a message. */
  nameCells(cells: readonly number[]): string {
    const labels = cellLabels(this.series);
    return named(
      'cell',
      cells.map((cell) => labels[cell]),
      5,
    );
  }
}
