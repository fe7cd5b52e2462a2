import { addProduct, sumLanes } from './lanes';

/** Four running sums, in the same order as the JavaScript `dot`. */
export function dot(n: usize, x: usize, y: usize): f64 {
  let low = f64x2.splat(0);
  let high = low;
  let at: usize = 0;
  for (; at + 32 <= n * 8; at += 32) {
    low = addProduct(low, v128.load(x + at), v128.load(y + at));
    high = addProduct(high, v128.load(x + at, 16), v128.load(y + at, 16));
  }
  let sum = sumLanes(f64x2.add(low, high));
  for (; at < n * 8; at += 8) sum += load<f64>(x + at) * load<f64>(y + at);
  return sum;
}

/** The `dot` of x with itself at `count` lags from `first` on, all below n. */
export function laggedProducts(n: usize, first: usize, count: usize, x: usize, out: usize): void {
  for (let lag = first; lag < first + count; lag++, out += 8) store<f64>(out, dot(n - lag, x, x + lag * 8));
}

/** y += alpha x */
@inline
export function axpy(n: usize, alpha: f64, x: usize, y: usize): void {
  const factor = f64x2.splat(alpha);
  let at: usize = 0;
  for (; at + 16 <= n * 8; at += 16) v128.store(y + at, addProduct(v128.load(y + at), v128.load(x + at), factor));
  if (n & 1) store<f64>(y + at, load<f64>(y + at) + load<f64>(x + at) * alpha);
}

/** y = alpha x */
@inline
export function scaleInto(n: usize, alpha: f64, x: usize, y: usize): void {
  const factor = f64x2.splat(alpha);
  let at: usize = 0;
  for (; at + 16 <= n * 8; at += 16) v128.store(y + at, f64x2.mul(v128.load(x + at), factor));
  if (n & 1) store<f64>(y + at, load<f64>(x + at) * alpha);
}

/** x *= alpha */
@inline
export function scale(n: usize, alpha: f64, x: usize): void {
  scaleInto(n, alpha, x, x);
}

/** B (m×n) = A diag(factors) */
export function scaleColumns(m: usize, n: usize, a: usize, factors: usize, b: usize): void {
  for (let j: usize = 0; j < n; j++) scaleInto(m, load<f64>(factors + j * 8), a + j * m * 8, b + j * m * 8);
}

/** A (m×n) += alpha x y' */
export function addOuter(m: usize, n: usize, alpha: f64, x: usize, y: usize, a: usize): void {
  for (let j: usize = 0; j < n; j++) axpy(m, alpha * load<f64>(y + j * 8), x, a + j * m * 8);
}
