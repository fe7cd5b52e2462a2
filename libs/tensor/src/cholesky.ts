// Throughout, `lower` is a Cholesky factor L of A = L L', and a solve overwrites and returns its right-hand side.
import { Matrix, requireLength, requireShape } from './matrix';
import { addressOf, beginCall, reserve, stage, unstage, workspace } from './workspace';

/** The most columns that the kernel for left solves takes at once. */
const LEFT_SOLVE_WIDTH = 64;

export class NotPositiveDefiniteError extends Error {
  override readonly name = 'NotPositiveDefiniteError';

  constructor(size: number) {
    super(`A ${size}×${size} matrix is not positive definite; the data may be collinear or badly scaled`);
  }
}

/** The factor L, or undefined if A is not positive definite. It reads A's lower triangle, and `out` may be A. */
export function tryCholesky(a: Matrix, out = Matrix.zeros(a.rows, a.rows)): Matrix | undefined {
  requireShape(a, a.rows, a.rows, 'cholesky');
  out.copyFrom(a);
  const kernels = beginCall();
  const at = stage(out.data, out.address);
  const succeeded = kernels.cholesky(a.rows, at);
  unstage(out.data, out.address, at);
  return succeeded ? out : undefined;
}

/**
 * The lower triangular L with A = L L'. Throws a `NotPositiveDefiniteError` if there is none.
 *
 * @param a - A symmetric matrix.
 * @param out - Receives the result. A new one by default.
 * @example
 * cholesky(Matrix.fromRows([[4, 2], [2, 10]])).toRows(); // [[2, 0], [1, 3]]
 */
export function cholesky(a: Matrix, out?: Matrix): Matrix {
  const lower = tryCholesky(a, out);
  if (lower === undefined) throw new NotPositiveDefiniteError(a.rows);
  return lower;
}

/** Sets the lower triangle of `out`, which is all that `cholesky` reads, to alpha times the leading block of A. */
export function copyLowerBlock(a: Matrix, out: Matrix, alpha = 1): Matrix {
  requireShape(a, Math.max(a.rows, out.rows), a.rows, 'copyLowerBlock');
  requireShape(out, out.rows, out.rows, 'copyLowerBlock');
  const kernels = beginCall();
  const to = stage(out.data, out.address);
  kernels.copyLowerBlock(a.rows, out.rows, alpha, stage(a.data, a.address), to);
  unstage(out.data, out.address, to);
  return out;
}

function solveLeft<T extends Matrix | Float64Array>(
  lower: Matrix,
  b: T,
  forward: boolean,
  backward: boolean,
): T {
  const size = lower.rows;
  const isMatrix = b instanceof Matrix;
  const data = isMatrix ? b.data : (b as Float64Array);
  const columns = isMatrix ? b.columns : 1;
  const address = isMatrix ? b.address : addressOf(data);
  requireShape(lower, size, size, 'A triangular solve');
  if (isMatrix) requireShape(b, size, columns, 'A triangular solve');
  else requireLength(data, size, 'A triangular solve');

  const kernels = beginCall();
  const factor = stage(lower.data, lower.address);
  const at = stage(data, address);
  const spare = reserve(size * Math.min(columns, LEFT_SOLVE_WIDTH));
  if (forward) kernels.solveLeft(size, columns, factor, at, 0, spare);
  if (backward) kernels.solveLeft(size, columns, factor, at, 1, spare);
  unstage(data, address, at);
  return b;
}

function solveRight(lower: Matrix, b: Matrix, transposed: 0 | 1): Matrix {
  requireShape(lower, b.columns, b.columns, 'A triangular solve');
  const kernels = beginCall();
  const at = stage(b.data, b.address);
  kernels.solveRight(b.rows, b.columns, stage(lower.data, lower.address), at, transposed);
  unstage(b.data, b.address, at);
  return b;
}

/** B ← L⁻¹ B */
export function solveLower<T extends Matrix | Float64Array>(lower: Matrix, b: T): T {
  return solveLeft(lower, b, true, false);
}

/** B ← L'⁻¹ B */
export function solveLowerTransposed<T extends Matrix | Float64Array>(lower: Matrix, b: T): T {
  return solveLeft(lower, b, false, true);
}

/** B ← A⁻¹ B */
export function solveCholesky<T extends Matrix | Float64Array>(lower: Matrix, b: T): T {
  return solveLeft(lower, b, true, true);
}

/** B ← B L⁻¹ */
export function solveRightLower(lower: Matrix, b: Matrix): Matrix {
  return solveRight(lower, b, 0);
}

/** B ← B L'⁻¹ */
export function solveRightLowerTransposed(lower: Matrix, b: Matrix): Matrix {
  return solveRight(lower, b, 1);
}

function setIdentity(a: Matrix): Matrix {
  a.data.fill(0);
  return a.addToDiagonal(1);
}

/** L⁻¹. `out` must not be `lower`. */
export function invertLower(lower: Matrix, out = Matrix.zeros(lower.rows, lower.rows)): Matrix {
  return solveRightLower(lower, setIdentity(out));
}

/** A⁻¹ from A's factor. `out` may be `lower`. */
export function invertCholesky(lower: Matrix, out = Matrix.zeros(lower.rows, lower.rows)): Matrix {
  const size = lower.rows;
  requireShape(lower, size, size, 'An inverse');
  requireShape(out, size, size, 'An inverse');
  const kernels = beginCall();
  const to = stage(out.data, out.address, false);
  kernels.invertCholesky(size, stage(lower.data, lower.address), reserve(size * size), to);
  unstage(out.data, out.address, to);
  return out;
}

/** log |A| from A's factor. */
export function logDeterminantCholesky(lower: Matrix): number {
  let sum = 0;
  let product = 1;
  for (let i = 0; i < lower.rows; i++) {
    product *= lower.get(i, i);
    // Logarithms are slow, so one is taken only when the product nears the end of the range.
    if (product > 1e-100 && product < 1e100) continue;
    sum += Math.log(product);
    product = 1;
  }
  return 2 * (sum + Math.log(product));
}

/** B ← A⁻¹ B for a symmetric positive definite A. */
export function solveSpd<T extends Matrix | Float64Array>(a: Matrix, b: T): T {
  return workspace(() => solveCholesky(cholesky(a), b));
}

/** The inverse of a symmetric positive definite matrix. `out` may be A. */
export function invertSpd(a: Matrix, out = Matrix.zeros(a.rows, a.rows)): Matrix {
  return invertCholesky(cholesky(a, out), out);
}

export function logDeterminantSpd(a: Matrix): number {
  return workspace(() => logDeterminantCholesky(cholesky(a)));
}
