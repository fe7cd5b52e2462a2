// Many small problems at once, one in each row. A row holds a symmetric matrix "packed": its lower triangle,
// column by column. So the first n entries are the first column, and the rest pack the trailing block.
import { Matrix, requireLength, requireShape } from './matrix';
import { multiplyABt } from './products';
import { scaleColumns } from './vectors';
import { addressOf, beginCall, reserve, stage, unstage, vector } from './workspace';

export function packedSize(size: number): number {
  return (size * (size + 1)) / 2;
}

/** The product entry by entry. `out` may be either factor. */
export function multiplyEntries(a: Matrix, b: Matrix, out = Matrix.zeros(a.rows, a.columns)): Matrix {
  requireShape(b, a.rows, a.columns, 'multiplyEntries');
  requireShape(out, a.rows, a.columns, 'multiplyEntries');
  const kernels = beginCall();
  const at = stage(out.data, out.address, false);
  kernels.multiplyEntries(a.data.length, stage(a.data, a.address), stage(b.data, b.address), at);
  unstage(out.data, out.address, at);
  return out;
}

/** diag(weights) A. `out` may be A. */
export function weightRows(a: Matrix, weights: Float64Array, out = Matrix.zeros(a.rows, a.columns)): Matrix {
  requireLength(weights, a.rows, 'weightRows');
  requireShape(out, a.rows, a.columns, 'weightRows');
  const kernels = beginCall();
  const at = stage(out.data, out.address, false);
  kernels.weightRows(a.rows, a.columns, stage(a.data, a.address), stage(weights, addressOf(weights)), at);
  unstage(out.data, out.address, at);
  return out;
}

/** Adds alpha times each row's sum of squares to `out`. */
export function addRowSquares(a: Matrix, out = vector(a.rows), alpha = 1): Float64Array {
  requireLength(out, a.rows, 'addRowSquares');
  const kernels = beginCall();
  const address = addressOf(out);
  const at = stage(out, address);
  kernels.addRowSquares(a.rows, a.columns, alpha, stage(a.data, a.address), at);
  unstage(out, address, at);
  return out;
}

/** Each row's outer product with itself, packed. */
export function rowOuterProducts(a: Matrix, out = Matrix.zeros(a.rows, packedSize(a.columns))): Matrix {
  requireShape(out, a.rows, packedSize(a.columns), 'rowOuterProducts');
  const kernels = beginCall();
  const at = stage(out.data, out.address, false);
  kernels.rowOuterProducts(a.rows, a.columns, stage(a.data, a.address), at);
  unstage(out.data, out.address, at);
  return out;
}

/**
 * Solves (A + ridge I) x = b in each row. The packed A gives way to that sum's inverse, and b to x. A row of
 * `pivots` multiplies to the determinant, and is all positive exactly when the sum is positive definite.
 */
export function solveRows(packed: Matrix, b: Matrix, pivots: Matrix, ridge = 0): void {
  requireShape(packed, b.rows, packedSize(b.columns), 'solveRows');
  requireShape(pivots, b.rows, b.columns, 'solveRows');
  const kernels = beginCall();
  const packedAt = stage(packed.data, packed.address);
  const bAt = stage(b.data, b.address);
  const pivotsAt = stage(pivots.data, pivots.address, false);
  kernels.solveRows(b.rows, b.columns, ridge, packedAt, bAt, pivotsAt, reserve(b.rows));
  unstage(packed.data, packed.address, packedAt);
  unstage(b.data, b.address, bAt);
  unstage(pivots.data, pivots.address, pivotsAt);
}

/** Each row's packed matrix times that row of X. `out` must not be X. */
export function multiplyRows(packed: Matrix, x: Matrix, out = Matrix.zeros(x.rows, x.columns)): Matrix {
  const { rows, columns } = x;
  requireShape(packed, rows, packedSize(columns), 'multiplyRows');
  requireShape(out, rows, columns, 'multiplyRows');
  out.data.fill(0);
  for (let j = 0, entry = 0; j < columns; j++) {
    for (let i = j; i < columns; i++, entry++) {
      for (let row = 0; row < rows; row++) {
        const value = packed.data[row + entry * rows];
        out.data[row + i * rows] += value * x.data[row + j * rows];
        if (i !== j) out.data[row + j * rows] += value * x.data[row + i * rows];
      }
    }
  }
  return out;
}

/** Entry (i, j) is x' A x, for the packed A in row i of `packed` and the x in row j of X. */
export function quadraticForms(packed: Matrix, x: Matrix): Matrix {
  const timesCounted = new Array<number>(packedSize(x.columns)).fill(2);
  for (let j = 0, entry = 0; j < x.columns; entry += x.columns - j, j++) timesCounted[entry] = 1;
  return multiplyABt(packed, scaleColumns(rowOuterProducts(x), timesCounted));
}

/** The logarithm of the product of each row's entries, which must be positive. */
export function logRowProducts(a: Matrix, out = vector(a.rows)): Float64Array {
  requireLength(out, a.rows, 'logRowProducts');
  const { rows, data } = a;
  for (let row = 0; row < rows; row++) {
    let logarithm = 0;
    let product = 1;
    for (let at = row; at < data.length; at += rows) {
      product *= data[at];
      // Logarithms are slow, so one is taken only when the product nears the end of the range.
      if (product > 1e100 || product < 1e-100) {
        logarithm += Math.log(product);
        product = 1;
      }
    }
    out[row] = logarithm + Math.log(product);
  }
  return out;
}

/** Writes one packed symmetric matrix out in full. */
export function unpackSymmetric(packed: Float64Array, out: Matrix): Matrix {
  requireLength(packed, packedSize(out.rows), 'unpackSymmetric');
  for (let j = 0, entry = 0; j < out.rows; j++) {
    for (let i = j; i < out.rows; i++, entry++) {
      out.set(i, j, packed[entry]);
      out.set(j, i, packed[entry]);
    }
  }
  return out;
}
