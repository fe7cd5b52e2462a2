import {
  CellSubset,
  cholesky,
  dot,
  invertCholesky,
  logDeterminantCholesky,
  Matrix,
  multiply,
  solveCholesky,
  solveLower,
  vector,
  workspace,
} from '@gosset/tensor';
import type { Precision } from './covariance';
import { missingCells, type Shape } from '../../data/panel';

/** A fit meets each period's list of gaps again at every step. */
const subsets = new WeakMap<readonly number[], CellSubset>();

/** The distribution of a matrix normal's missing cells given the others. Ω is the precision V⁻¹ ⊗ Σ⁻¹ of all cells. */
export class Gaps {
  private readonly subset: CellSubset;
  /** The Cholesky factor of Ω's block for the missing cells. */
  private readonly root: Matrix;
  private inverse?: Matrix;

  constructor(
    readonly cells: readonly number[],
    private readonly precision: Precision,
  ) {
    const { row, column } = precision;
    if (!subsets.has(cells)) subsets.set(cells, new CellSubset(cells, row.rows, column.rows));
    this.subset = subsets.get(cells)!;
    const block = this.subset.block(row, column);
    this.root = cholesky(block, block);
  }

  /** Puts their conditional means in the missing cells of a residual. */
  fill(residual: Matrix): Matrix {
    for (const cell of this.cells) residual.data[cell] = 0;
    this.fillGiven(multiply(this.precision.row, residual), residual.data, 0);
    return residual;
  }

  /** The same for the residual that begins at `start`, given its Σ⁻¹ E with 0 in E's gaps. */
  fillGiven(rowWeighted: Matrix, residuals: Float64Array, start: number): void {
    const { cells } = this;
    const means = Matrix.blank(cells.length, 1);
    this.subset.negatedProduct(rowWeighted, this.precision.column, means);
    solveCholesky(this.root, means);
    for (let gap = 0; gap < cells.length; gap++) residuals[start + cells[gap]] = means.data[gap];
  }

  /**
   * Adds `count` times what `fill` leaves out of the expectation of E V⁻¹ E′ (rows) or E′ Σ⁻¹ E (columns).
   * `scatter` must then be symmetrised.
   */
  addUncertainty(scatter: Matrix, side: keyof Shape, otherPrecision: Matrix, count: number): void {
    this.subset.addMeanScatter(this.covariance(), side === 'rows' ? 0 : 1, otherPrecision, scatter, count);
  }

  private covariance(): Matrix {
    if (this.inverse) return this.inverse;
    return (this.inverse = invertCholesky(this.root, Matrix.blank(this.root.rows, this.root.rows)));
  }

  /** The conditional variance of each missing cell. */
  variances(): number[] {
    return this.covariance().diagonal();
  }

  /** The log determinant of the missing cells' precision. */
  logPrecision(): number {
    return logDeterminantCholesky(this.root);
  }

  /** How much of an observed cell's precision, given all others, came from the missing cells. */
  lostPrecision(row: number, column: number): number {
    const { row: ofRows, column: ofColumns } = this.precision;
    const link = vector(
      this.cells.map(
        (cell) => ofRows.get(cell % ofRows.rows, row) * ofColumns.get((cell / ofRows.rows) | 0, column),
      ),
    );
    solveLower(this.root, link);
    return dot(link, link);
  }
}

/** Σ⁻¹ E V⁻¹ */
export function applyPrecision(residual: Matrix, precision: Precision): Matrix {
  return multiply(multiply(precision.row, residual), precision.column);
}

/** The precision of each cell given all the other cells that have a value. On the heap, NaN for a gap. */
export function conditionalPrecisions({ row, column }: Precision, gaps?: Gaps): Float64Array {
  const isMissing = new Set(gaps?.cells);
  return new Float64Array(row.rows * column.rows).map((_, cell) => {
    if (isMissing.has(cell)) return NaN;
    const [i, j] = [cell % row.rows, Math.floor(cell / row.rows)];
    return row.get(i, i) * column.get(j, j) - (gaps ? workspace(() => gaps.lostPrecision(i, j)) : 0);
  });
}

/** Each cell's residual given all the other cells that have a value, and its variance. On the heap, NaN for a gap. */
export function conditionalResiduals(
  errors: Matrix,
  precision: Precision,
): { distance: number; residuals: Float64Array; variances: Float64Array } {
  const missing = missingCells(errors.data);
  const gaps = missing.length > 0 ? new Gaps(missing, precision) : undefined;
  const filled = gaps?.fill(errors.clone()) ?? errors;
  const weighted = applyPrecision(filled, precision);
  const variances = conditionalPrecisions(precision, gaps).map((own) => 1 / own);
  const residuals = variances.map((variance, cell) => variance * weighted.data[cell]);
  return { distance: dot(filled.data, weighted.data), residuals, variances };
}
