// Each row of these m-row matrices is a problem of its own, so every loop runs down a column, two rows at a time.
import { addProduct } from './lanes';
import { scale } from './vector';

/** out = x y, entry by entry */
@inline
export function multiplyEntries(n: usize, x: usize, y: usize, out: usize): void {
  let at: usize = 0;
  for (; at + 16 <= n * 8; at += 16) v128.store(out + at, f64x2.mul(v128.load(x + at), v128.load(y + at)));
  if (n & 1) store<f64>(out + at, load<f64>(x + at) * load<f64>(y + at));
}

/** out += alpha x y, entry by entry */
@inline
function addEntryProducts(n: usize, alpha: f64, x: usize, y: usize, out: usize): void {
  const factor = f64x2.splat(alpha);
  let at: usize = 0;
  for (; at + 16 <= n * 8; at += 16) {
    v128.store(out + at, addProduct(v128.load(out + at), f64x2.mul(factor, v128.load(x + at)), v128.load(y + at)));
  }
  if (n & 1) store<f64>(out + at, load<f64>(out + at) + alpha * load<f64>(x + at) * load<f64>(y + at));
}

/** out = A with row i multiplied by x[i] */
export function weightRows(m: usize, n: usize, a: usize, x: usize, out: usize): void {
  for (let j: usize = 0; j < n; j++) multiplyEntries(m, a + j * m * 8, x, out + j * m * 8);
}

/** out[i] += alpha × the sum of squares of row i */
export function addRowSquares(m: usize, n: usize, alpha: f64, a: usize, out: usize): void {
  for (let j: usize = 0; j < n; j++) addEntryProducts(m, alpha, a + j * m * 8, a + j * m * 8, out);
}

/** Row i of `out` is the packed lower triangle of a a', for row i of A. */
export function rowOuterProducts(m: usize, n: usize, a: usize, out: usize): void {
  for (let j: usize = 0; j < n; j++) {
    for (let i = j; i < n; i++, out += m * 8) multiplyEntries(m, a + i * m * 8, a + j * m * 8, out);
  }
}

@inline
function packedColumn(m: usize, n: usize, packed: usize, i: usize, j: usize): usize {
  const column = min(i, j);
  return packed + (max(i, j) + ((column * (2 * n - column - 1)) >> 1)) * m * 8;
}

/** Adds `ridge` to the pivots, copies them out and leaves their reciprocals. */
@inline
function takePivots(m: usize, ridge: f64, diagonal: usize, pivots: usize): void {
  for (let at: usize = 0; at < m * 8; at += 8) {
    const pivot = load<f64>(diagonal + at) + ridge;
    store<f64>(pivots + at, pivot);
    store<f64>(diagonal + at, 1 / pivot);
  }
}

/** The sweep operator on each row's packed n×n matrix and right-hand side. `spare` holds m numbers. */
export function solveRows(m: usize, n: usize, ridge: f64, packed: usize, b: usize, pivots: usize, spare: usize): void {
  const stride = m * 8;
  for (let p: usize = 0; p < n; p++) {
    const reciprocal = packedColumn(m, n, packed, p, p);
    takePivots(m, ridge, reciprocal, pivots + p * stride);
    for (let i: usize = 0; i < n; i++) {
      if (i == p) continue;
      multiplyEntries(m, packedColumn(m, n, packed, i, p), reciprocal, spare);
      addEntryProducts(m, -1, spare, b + p * stride, b + i * stride);
      for (let j = i; j < n; j++) {
        if (j != p) addEntryProducts(m, -1, spare, packedColumn(m, n, packed, j, p), packedColumn(m, n, packed, i, j));
      }
      memory.copy(packedColumn(m, n, packed, i, p), spare, stride);
    }
    multiplyEntries(m, b + p * stride, reciprocal, b + p * stride);
    scale(m, -1, reciprocal);
  }
  // Sweeping every pivot leaves minus the inverse.
  scale(m * ((n * (n + 1)) >> 1), -1, packed);
}
