import { type Matrix, requireLength, requireShape } from './matrix';
import { addressOf, beginCall, ON_HEAP, stage, unstage } from './workspace';

/** Up to this length a loop beats finding the addresses. Both ways give the same bits. */
const SHORT = 48;

function addressIfLong(x: Float64Array): number {
  return x.length > SHORT ? addressOf(x) : ON_HEAP;
}

export function dot(x: Float64Array, y: Float64Array): number {
  const n = x.length;
  requireLength(y, n, 'dot');
  const xAt = addressIfLong(x);
  const yAt = xAt === ON_HEAP || x === y ? xAt : addressOf(y);
  if (yAt !== ON_HEAP) return beginCall().dot(n, xAt, yAt);
  let sum0 = 0;
  let sum1 = 0;
  let sum2 = 0;
  let sum3 = 0;
  let i = 0;
  for (; i + 4 <= n; i += 4) {
    sum0 += x[i] * y[i];
    sum1 += x[i + 1] * y[i + 1];
    sum2 += x[i + 2] * y[i + 2];
    sum3 += x[i + 3] * y[i + 3];
  }
  let sum = sum0 + sum2 + (sum1 + sum3);
  for (; i < n; i++) sum += x[i] * y[i];
  return sum;
}

/** The sums of x[t] x[t + lag], for up to `count` lags from `first` on. The result is on the heap. */
export function laggedProducts(x: Float64Array, first: number, count: number): Float64Array {
  const out = new Float64Array(Math.max(0, Math.min(count, x.length - first)));
  const kernels = beginCall();
  const to = stage(out, ON_HEAP, false);
  kernels.laggedProducts(x.length, first, out.length, stage(x, addressOf(x)), to);
  unstage(out, ON_HEAP, to);
  return out;
}

/** The Euclidean length; of a matrix's `data`, its Frobenius norm. */
export function norm(x: Float64Array): number {
  return Math.sqrt(dot(x, x));
}

/** y += alpha x. Returns y. */
export function axpy(alpha: number, x: Float64Array, y: Float64Array): Float64Array {
  requireLength(y, x.length, 'axpy');
  const xAt = addressIfLong(x);
  const yAt = xAt === ON_HEAP ? ON_HEAP : addressOf(y);
  if (yAt !== ON_HEAP) beginCall().axpy(x.length, alpha, xAt, yAt);
  else for (let i = 0; i < x.length; i++) y[i] += alpha * x[i];
  return y;
}

/** x *= alpha. Returns x. */
export function scale(alpha: number, x: Float64Array): Float64Array {
  const at = addressIfLong(x);
  if (at !== ON_HEAP) beginCall().scale(x.length, alpha, at);
  else for (let i = 0; i < x.length; i++) x[i] *= alpha;
  return x;
}

/** Multiplies column j by `factors[j]`, in place unless `out` is given. */
export function scaleColumns(a: Matrix, factors: ArrayLike<number>, out = a): Matrix {
  requireLength(factors, a.columns, 'scaleColumns');
  requireShape(out, a.rows, a.columns, 'scaleColumns');
  const kernels = beginCall();
  const from = stage(a.data, a.address);
  const to = out === a ? from : stage(out.data, out.address, false);
  kernels.scaleColumns(a.rows, a.columns, from, stage(factors, ON_HEAP), to);
  unstage(out.data, out.address, to);
  return out;
}

/** Multiplies row i by `factors[i]`, in place. */
export function scaleRows(a: Matrix, factors: ArrayLike<number>): Matrix {
  requireLength(factors, a.rows, 'scaleRows');
  const kernels = beginCall();
  const at = stage(a.data, a.address);
  kernels.weightRows(a.rows, a.columns, at, stage(factors, ON_HEAP), at);
  unstage(a.data, a.address, at);
  return a;
}
