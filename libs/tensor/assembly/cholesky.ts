// Each routine takes four columns at a time: a product brings in the finished columns, and the rest is short.
import { addProduct, loadLanes, storeLanes } from './lanes';
import { mirrorLower, transpose } from './layout';
import { BLOCK_DEPTH, multiply, panel } from './product';
import { axpy, dot, scale } from './vector';

@inline
function negated(entry: usize): v128 {
  return f64x2.splat(-load<f64>(entry));
}

@inline
function reciprocal(entry: usize): v128 {
  return f64x2.splat(1 / load<f64>(entry));
}

/** B (m×4) = B L'⁻¹ in one pass, for a 4×4 block L of a larger matrix. */
function solveFourColumns(m: usize, lower: usize, across: usize, b: usize, stride: usize): void {
  const l10 = negated(lower + 8), l20 = negated(lower + 16), l30 = negated(lower + 24);
  const l21 = negated(lower + across + 16), l31 = negated(lower + across + 24), l32 = negated(lower + 2 * across + 24);
  const d0 = reciprocal(lower), d1 = reciprocal(lower + across + 8);
  const d2 = reciprocal(lower + 2 * across + 16), d3 = reciprocal(lower + 3 * across + 24);
  for (let at = b, end = b + m * 8; at < end; at += 16) {
    const both = at + 8 < end;
    const x0 = f64x2.mul(loadLanes(at, both), d0);
    const x1 = f64x2.mul(addProduct(loadLanes(at + stride, both), x0, l10), d1);
    const x2 = f64x2.mul(addProduct(addProduct(loadLanes(at + 2 * stride, both), x0, l20), x1, l21), d2);
    const x3 = f64x2.mul(addProduct(addProduct(addProduct(loadLanes(at + 3 * stride, both), x0, l30), x1, l31), x2, l32), d3);
    storeLanes(at, x0, both);
    storeLanes(at + stride, x1, both);
    storeLanes(at + 2 * stride, x2, both);
    storeLanes(at + 3 * stride, x3, both);
  }
}

/** Overwrites A with its lower Cholesky factor, reading the lower triangle. False if A is not positive definite. */
export function cholesky(n: usize, a: usize): bool {
  const stride = n * 8;
  for (let start: usize = 0; start < n; start += 4) {
    const end = min(start + 4, n);
    const done = a + start * 8;
    if (start > 0) panel(n - start, end - start, start, -1, 1, done, stride, done, stride, 8, done + start * stride, stride);
    for (let j = start; j < end; j++) {
      const diagonal = a + j * stride + j * 8;
      for (let l = start; l < j; l++) {
        const earlier = a + l * stride + j * 8;
        axpy(end - j, -load<f64>(earlier), earlier, diagonal);
      }
      const pivot = load<f64>(diagonal);
      if (!(pivot > 0 && pivot < Infinity)) return false;
      store<f64>(diagonal, sqrt(pivot));
      scale(end - j - 1, 1 / sqrt(pivot), diagonal + 8);
      for (let above = a + j * stride; above < diagonal; above += 8) store<f64>(above, 0);
    }
    const block = done + start * stride;
    if (end < n) solveFourColumns(n - end, block, stride, block + 32, stride);
  }
  return true;
}

/** Finishes the columns of B (m rows, `stride` bytes apart) from `start` to `end`, once the earlier ones are in. */
@inline
function finishColumns(m: usize, n: usize, start: usize, end: usize, lower: usize, b: usize, stride: usize): void {
  if (end - start == 4) {
    solveFourColumns(m, lower + (start + start * n) * 8, n * 8, b + start * stride, stride);
    return;
  }
  for (let j = start; j < end; j++) {
    for (let l = start; l < j; l++) axpy(m, -load<f64>(lower + (j + l * n) * 8), b + l * stride, b + j * stride);
    scale(m, 1 / load<f64>(lower + (j + j * n) * 8), b + j * stride);
  }
}

/** B (m×n) = B L'⁻¹, from the first column on. */
function solveColumnsForward(m: usize, n: usize, lower: usize, b: usize): void {
  const stride = m * 8;
  for (let start: usize = 0; start < n; start += 4) {
    const end = min(start + 4, n);
    if (start > 0) panel(m, end - start, start, -1, 1, b, stride, lower + start * 8, n * 8, 8, b + start * stride, stride);
    finishColumns(m, n, start, end, lower, b, stride);
  }
}

/** out = U U' for U = L'⁻¹, which is formed in `upper`. Every sum leaves out the zeros below U's diagonal. */
export function invertCholesky(n: usize, lower: usize, upper: usize, out: usize): void {
  const stride = n * 8;
  memory.fill(upper, 0, n * stride);
  for (let start: usize = 0; start < n; start += 4) {
    const end = min(start + 4, n);
    for (let j = start; j < end; j++) store<f64>(upper + j * (stride + 8), 1);
    for (let i: usize = 0; i < start; i += 4) {
      const ofLower = lower + start * 8 + i * stride;
      panel(4, end - start, start - i, -1, 1, upper + i * (stride + 8), stride, ofLower, stride, 8, upper + i * 8 + start * stride, stride);
    }
    finishColumns(end, n, start, end, lower, upper, stride);
  }
  if (n > BLOCK_DEPTH) multiply(n, n, n, 1, 0, upper, upper, out, true, true);
  for (let i: usize = 0; i < n && n <= BLOCK_DEPTH; i += 4) {
    const corner = upper + i * (stride + 8);
    for (let j: usize = 0; j <= i; j += 4) {
      const across = upper + j * 8 + i * stride;
      panel(min<usize>(4, n - i), min<usize>(4, n - j), n - i, 1, 0, corner, stride, across, stride, 8, out + i * 8 + j * stride, stride);
    }
  }
  mirrorLower(n, out);
}

/** B (m×n) = B L⁻¹, from the last column back. */
function solveColumnsBackward(m: usize, n: usize, lower: usize, b: usize): void {
  const stride = m * 8;
  for (let end = n; end > 0; end -= min<usize>(4, end)) {
    const start = end - min<usize>(4, end);
    const below = lower + (end + start * n) * 8;
    if (end < n) panel(m, end - start, n - end, -1, 1, b + end * stride, stride, below, 8, n * 8, b + start * stride, stride);
    for (let j = end; j-- > start; ) {
      for (let l = j + 1; l < end; l++) axpy(m, -load<f64>(lower + (l + j * n) * 8), b + l * stride, b + j * stride);
      scale(m, 1 / load<f64>(lower + (j + j * n) * 8), b + j * stride);
    }
  }
}

/** B (m×n) = B L⁻¹, or B L'⁻¹. */
export function solveRight(m: usize, n: usize, lower: usize, b: usize, transposed: bool): void {
  if (transposed) solveColumnsForward(m, n, lower, b);
  else solveColumnsBackward(m, n, lower, b);
}

/** B = B L'⁻¹ for `count` consecutive matrices B. */
export function solveSlices(count: usize, m: usize, n: usize, lower: usize, b: usize): void {
  for (let slice: usize = 0; slice < count; slice++) solveColumnsForward(m, n, lower, b + slice * m * n * 8);
}

function solveVector(n: usize, lower: usize, x: usize, transposed: bool): void {
  for (let step: usize = 0; step < n; step++) {
    const j = transposed ? n - 1 - step : step;
    const diagonal = lower + (j + j * n) * 8;
    const entry = x + j * 8;
    const known = transposed ? dot(step, diagonal + 8, entry + 8) : 0;
    const value = (load<f64>(entry) - known) * (1 / load<f64>(diagonal));
    store<f64>(entry, value);
    if (!transposed) axpy(n - j - 1, -value, diagonal + 8, entry + 8);
  }
}

const LEFT_SOLVE_WIDTH: usize = 64;

/** B (n×m) = L⁻¹ B, or L'⁻¹ B. `spare` has room for n × min(m, LEFT_SOLVE_WIDTH) numbers. */
export function solveLeft(n: usize, m: usize, lower: usize, b: usize, transposed: bool, spare: usize): void {
  if (m == 1) {
    solveVector(n, lower, b, transposed);
    return;
  }
  for (let start: usize = 0; start < m; start += LEFT_SOLVE_WIDTH) {
    const width = min(LEFT_SOLVE_WIDTH, m - start);
    transpose(n, width, b + start * n * 8, spare);
    solveRight(width, n, lower, spare, !transposed);
    transpose(width, n, spare, b + start * n * 8);
  }
}
