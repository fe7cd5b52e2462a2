// Products whose left factor is transposed: each entry is a dot product, with the lanes running along it.
import { addProduct, blend, loadLanes, storeLanes } from './lanes';

/** A block of A of about this many bytes stays in the second-level cache while all of B passes by. */
const BLOCK_BYTES: usize = 1 << 18;

/** Finishes two dot products and stores them, or only the first. */
@inline
function storeSums(c: usize, first: v128, second: v128, alpha: f64, beta: f64, both: bool): void {
  const sums = f64x2.add(v128.shuffle<f64>(first, second, 0, 2), v128.shuffle<f64>(first, second, 1, 3));
  storeLanes(c, blend(c, sums, alpha, beta, both), both);
}

/** A tile of C in registers. `rows` (1 to 4) and `columns` (1 or 2) are constants at every call. */
@inline
function tile(
  rows: usize, columns: usize, k: usize, alpha: f64, beta: f64, a: usize, b: usize, c: usize, cStride: usize,
): void {
  const stride = k * 8;
  const zero = f64x2.splat(0);
  let left0 = zero, left1 = zero, left2 = zero, left3 = zero;
  let right0 = zero, right1 = zero, right2 = zero, right3 = zero;
  let x = a, y = b;
  if (k & 1) {
    const left = loadLanes(y, false);
    const right = columns > 1 ? loadLanes(y + stride, false) : zero;
    const x0 = loadLanes(x, false);
    const x1 = rows > 1 ? loadLanes(x + stride, false) : zero;
    const x2 = rows > 2 ? loadLanes(x + 2 * stride, false) : zero;
    const x3 = rows > 3 ? loadLanes(x + 3 * stride, false) : zero;
    left0 = f64x2.mul(x0, left); right0 = f64x2.mul(x0, right);
    left1 = f64x2.mul(x1, left); right1 = f64x2.mul(x1, right);
    left2 = f64x2.mul(x2, left); right2 = f64x2.mul(x2, right);
    left3 = f64x2.mul(x3, left); right3 = f64x2.mul(x3, right);
    x += 8; y += 8;
  }
  for (const end = a + stride; x < end; x += 16, y += 16) {
    const left = v128.load(y);
    const right = columns > 1 ? v128.load(y + stride) : zero;
    let pair = v128.load(x);
    left0 = addProduct(left0, pair, left);
    if (columns > 1) right0 = addProduct(right0, pair, right);
    if (rows > 1) {
      pair = v128.load(x + stride);
      left1 = addProduct(left1, pair, left);
      if (columns > 1) right1 = addProduct(right1, pair, right);
    }
    if (rows > 2) {
      pair = v128.load(x + 2 * stride);
      left2 = addProduct(left2, pair, left);
      if (columns > 1) right2 = addProduct(right2, pair, right);
    }
    if (rows > 3) {
      pair = v128.load(x + 3 * stride);
      left3 = addProduct(left3, pair, left);
      if (columns > 1) right3 = addProduct(right3, pair, right);
    }
  }
  storeSums(c, left0, left1, alpha, beta, rows > 1);
  if (rows > 2) storeSums(c + 16, left2, left3, alpha, beta, rows > 3);
  if (columns > 1) storeSums(c + cStride, right0, right1, alpha, beta, rows > 1);
  if (columns > 1 && rows > 2) storeSums(c + cStride + 16, right2, right3, alpha, beta, rows > 3);
}

@inline
function tilesDown(
  columns: usize, m: usize, k: usize, alpha: f64, beta: f64, a: usize, b: usize, c: usize, cStride: usize,
): void {
  let left = m, x = a, z = c;
  for (; left >= 4; left -= 4, x += k * 32, z += 32) tile(4, columns, k, alpha, beta, x, b, z, cStride);
  if (left == 3) tile(3, columns, k, alpha, beta, x, b, z, cStride);
  else if (left == 2) tile(2, columns, k, alpha, beta, x, b, z, cStride);
  else if (left == 1) tile(1, columns, k, alpha, beta, x, b, z, cStride);
}

/** y (m) = alpha A' x + beta y for a k×m matrix A. */
export function crossVector(m: usize, k: usize, alpha: f64, beta: f64, a: usize, x: usize, y: usize): void {
  tilesDown(1, m, k, alpha, beta, a, x, y, 0);
}

function columnPair(m: usize, k: usize, alpha: f64, beta: f64, a: usize, b: usize, c: usize, cStride: usize): void {
  tilesDown(2, m, k, alpha, beta, a, b, c, cStride);
}

/** C (m×n) = alpha A' B + beta C. With `lower`, tiles above the diagonal are left alone. */
export function crossProduct(
  m: usize, n: usize, k: usize, alpha: f64, beta: f64, a: usize, b: usize, c: usize, lower: bool,
): void {
  const blockRows = m * k * 8 <= BLOCK_BYTES ? m : max<usize>(4, (BLOCK_BYTES / (k * 8)) & ~3);
  for (let start: usize = 0; start < m; start += blockRows) {
    const end = min(start + blockRows, m);
    for (let j: usize = 0; j < select<usize>(end, n, lower); j += 2) {
      const i = lower ? max(start, j) : start;
      const x = a + i * k * 8, y = b + j * k * 8, z = c + (i + j * m) * 8;
      if (j + 1 < n) columnPair(end - i, k, alpha, beta, x, y, z, m * 8);
      else crossVector(end - i, k, alpha, beta, x, y, z);
    }
  }
}

/** `crossProduct` summed over `count` consecutive matrices A and B. */
export function crossProductOfSlices(
  count: usize, m: usize, n: usize, k: usize, alpha: f64, beta: f64, a: usize, b: usize, c: usize, lower: bool,
): void {
  if (count == 0) crossProduct(m, n, 0, alpha, beta, a, b, c, lower);
  for (let slice: usize = 0; slice < count; slice++) {
    crossProduct(m, n, k, alpha, slice == 0 ? beta : 1, a + slice * m * k * 8, b + slice * n * k * 8, c, lower);
  }
}
