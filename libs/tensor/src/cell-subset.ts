import { Matrix, requireShape } from './matrix';
import { beginCall, ON_HEAP, stage, unstage } from './workspace';

/** Some cells of a matrix, such as the missing ones, and their part in products with Kronecker matrices. */
export class CellSubset {
  /** Each number holds two 32-bit ones: a cell's row and its column. It is on the heap. */
  private readonly places: Float64Array;

  /** `cells` counts down each column in turn. */
  constructor(
    cells: readonly number[],
    readonly rows: number,
    readonly columns: number,
  ) {
    const places = new Uint32Array(2 * cells.length);
    cells.forEach((cell, at) => {
      if (!(cell >= 0 && cell < rows * columns))
        throw new RangeError(`A ${rows}×${columns} matrix has no cell ${cell}`);
      places[2 * at] = cell % rows;
      places[2 * at + 1] = cell / rows;
    });
    this.places = new Float64Array(places.buffer);
  }

  /** The lower triangle of these cells' block of `ofColumns` ⊗ `ofRows`. */
  block(ofRows: Matrix, ofColumns: Matrix): Matrix {
    const { places, rows, columns } = this;
    requireShape(ofRows, rows, rows, 'A block');
    requireShape(ofColumns, columns, columns, 'A block');
    const out = Matrix.blank(places.length, places.length);
    const kernels = beginCall();
    const to = stage(out.data, out.address, false);
    const [a, b] = [stage(ofRows.data, ofRows.address), stage(ofColumns.data, ofColumns.address)];
    kernels.subsetBlock(places.length, stage(places, ON_HEAP), rows, columns, a, b, to);
    unstage(out.data, out.address, to);
    return out;
  }

  /** Writes these cells' entries of −X B to `out`. */
  negatedProduct(x: Matrix, b: Matrix, out: Matrix): void {
    const { places, rows, columns } = this;
    requireShape(x, rows, columns, 'The product');
    requireShape(b, columns, columns, 'The product');
    requireShape(out, places.length, 1, 'The product');
    const kernels = beginCall();
    const to = stage(out.data, out.address, false);
    const [left, right] = [stage(x.data, x.address), stage(b.data, b.address)];
    kernels.subsetProduct(places.length, stage(places, ON_HEAP), rows, columns, left, right, to);
    unstage(out.data, out.address, to);
  }

  /**
   * For E with this covariance in these cells and 0 elsewhere, adds alpha times the mean of E W E′ (mode 0) or of
   * E′ W E (mode 1). Each pair of cells is added on one side of the diagonal, so `out` must then be symmetrised.
   */
  addMeanScatter(covariance: Matrix, mode: 0 | 1, weights: Matrix, out: Matrix, alpha: number): void {
    const { places, rows, columns } = this;
    const [size, other] = mode === 0 ? [rows, columns] : [columns, rows];
    requireShape(covariance, places.length, places.length, 'A scatter');
    requireShape(weights, other, other, 'A scatter');
    requireShape(out, size, size, 'A scatter');
    const kernels = beginCall();
    const to = stage(out.data, out.address);
    const [c, w] = [stage(covariance.data, covariance.address), stage(weights.data, weights.address)];
    kernels.addSubsetTrace(places.length, stage(places, ON_HEAP), mode, size, other, alpha, c, w, to);
    unstage(out.data, out.address, to);
  }
}
