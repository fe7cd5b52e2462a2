// Every product sets `out = alpha × product + beta × out` and returns `out`, which must not overlap a factor.
import { Matrix, requireDistinct, requireLength, requireShape } from './matrix';
import { addressOf, beginCall, stage, unstage, vector } from './workspace';

function requireProduct(
  out: Matrix,
  rows: number,
  columns: number,
  a: Matrix,
  b: Matrix,
  conform: boolean,
): void {
  if (!conform)
    throw new RangeError(
      `A ${a.rows}×${a.columns} and a ${b.rows}×${b.columns} matrix do not fit this product`,
    );
  requireShape(out, rows, columns, 'The product');
  requireDistinct(out.data, a.data, b.data, 'A product');
}

/** A B */
export function multiply(
  a: Matrix,
  b: Matrix,
  out = Matrix.zeros(a.rows, b.columns),
  alpha = 1,
  beta = 0,
): Matrix {
  requireProduct(out, a.rows, b.columns, a, b, a.columns === b.rows);
  const kernels = beginCall();
  const c = stage(out.data, out.address, beta !== 0);
  kernels.multiply(
    a.rows,
    b.columns,
    a.columns,
    alpha,
    beta,
    stage(a.data, a.address),
    stage(b.data, b.address),
    c,
    0,
    0,
  );
  unstage(out.data, out.address, c);
  return out;
}

/** A B' */
export function multiplyABt(
  a: Matrix,
  b: Matrix,
  out = Matrix.zeros(a.rows, b.rows),
  alpha = 1,
  beta = 0,
): Matrix {
  requireProduct(out, a.rows, b.rows, a, b, a.columns === b.columns);
  const kernels = beginCall();
  const c = stage(out.data, out.address, beta !== 0);
  kernels.multiply(
    a.rows,
    b.rows,
    a.columns,
    alpha,
    beta,
    stage(a.data, a.address),
    stage(b.data, b.address),
    c,
    1,
    0,
  );
  unstage(out.data, out.address, c);
  return out;
}

/** A' B */
export function multiplyAtB(
  a: Matrix,
  b: Matrix,
  out = Matrix.zeros(a.columns, b.columns),
  alpha = 1,
  beta = 0,
): Matrix {
  requireProduct(out, a.columns, b.columns, a, b, a.rows === b.rows);
  const kernels = beginCall();
  const c = stage(out.data, out.address, beta !== 0);
  kernels.crossProduct(
    a.columns,
    b.columns,
    a.rows,
    alpha,
    beta,
    stage(a.data, a.address),
    stage(b.data, b.address),
    c,
    0,
  );
  unstage(out.data, out.address, c);
  return out;
}

/** A A', in half the work of a product and exactly symmetric. With a beta, `out` must be symmetric. */
export function multiplyAAt(a: Matrix, out = Matrix.zeros(a.rows, a.rows), alpha = 1, beta = 0): Matrix {
  requireProduct(out, a.rows, a.rows, a, a, true);
  const kernels = beginCall();
  const c = stage(out.data, out.address, beta !== 0);
  const at = stage(a.data, a.address);
  kernels.multiply(a.rows, a.rows, a.columns, alpha, beta, at, at, c, 1, 1);
  kernels.mirrorLower(a.rows, c);
  unstage(out.data, out.address, c);
  return out;
}

/** A' A, in half the work of a product and exactly symmetric. With a beta, `out` must be symmetric. */
export function multiplyAtA(
  a: Matrix,
  out = Matrix.zeros(a.columns, a.columns),
  alpha = 1,
  beta = 0,
): Matrix {
  requireProduct(out, a.columns, a.columns, a, a, true);
  const kernels = beginCall();
  const c = stage(out.data, out.address, beta !== 0);
  const at = stage(a.data, a.address);
  kernels.crossProduct(a.columns, a.columns, a.rows, alpha, beta, at, at, c, 1);
  kernels.mirrorLower(a.columns, c);
  unstage(out.data, out.address, c);
  return out;
}

/** A x */
export function multiplyAx(
  a: Matrix,
  x: Float64Array,
  out = vector(a.rows),
  alpha = 1,
  beta = 0,
): Float64Array {
  requireLength(x, a.columns, 'multiplyAx');
  requireLength(out, a.rows, 'multiplyAx');
  requireDistinct(out, a.data, x, 'multiplyAx');
  const kernels = beginCall();
  const address = addressOf(out);
  const y = stage(out, address, beta !== 0);
  kernels.multiplyVector(a.rows, a.columns, alpha, beta, stage(a.data, a.address), stage(x, addressOf(x)), y);
  unstage(out, address, y);
  return out;
}

/** A' x */
export function multiplyAtx(
  a: Matrix,
  x: Float64Array,
  out = vector(a.columns),
  alpha = 1,
  beta = 0,
): Float64Array {
  requireLength(x, a.rows, 'multiplyAtx');
  requireLength(out, a.columns, 'multiplyAtx');
  requireDistinct(out, a.data, x, 'multiplyAtx');
  const kernels = beginCall();
  const address = addressOf(out);
  const y = stage(out, address, beta !== 0);
  kernels.crossVector(a.columns, a.rows, alpha, beta, stage(a.data, a.address), stage(x, addressOf(x)), y);
  unstage(out, address, y);
  return out;
}

/** A += alpha x y'. Returns A. */
export function addOuter(a: Matrix, x: Float64Array, y: Float64Array, alpha = 1): Matrix {
  requireShape(a, x.length, y.length, 'addOuter');
  const kernels = beginCall();
  const at = stage(a.data, a.address);
  kernels.addOuter(a.rows, a.columns, alpha, stage(x, addressOf(x)), stage(y, addressOf(y)), at);
  unstage(a.data, a.address, at);
  return a;
}

/** A' */
export function transpose(a: Matrix, out = Matrix.zeros(a.columns, a.rows)): Matrix {
  requireShape(out, a.columns, a.rows, 'transpose');
  requireDistinct(out.data, a.data, a.data, 'transpose');
  const kernels = beginCall();
  const at = stage(out.data, out.address, false);
  kernels.transpose(a.rows, a.columns, stage(a.data, a.address), at);
  unstage(out.data, out.address, at);
  return out;
}

/** Replaces a square matrix by the mean of itself and its transpose. */
export function symmetrize(a: Matrix): Matrix {
  requireShape(a, a.rows, a.rows, 'symmetrize');
  for (let j = 1; j < a.rows; j++) {
    for (let i = 0; i < j; i++) {
      const mean = (a.get(i, j) + a.get(j, i)) / 2;
      a.set(i, j, mean);
      a.set(j, i, mean);
    }
  }
  return a;
}
