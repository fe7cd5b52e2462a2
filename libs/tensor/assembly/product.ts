// Products whose left factor is not transposed: lanes run down its columns, and B's entries are broadcast.
import { addProduct, blend, loadLanes, storeLanes } from './lanes';

/** A block of A of this size stays in the second-level cache while all of B passes by. */
const BLOCK_ROWS: usize = 128;
export const BLOCK_DEPTH: usize = 256;
/** The columns that the processor can fetch ahead at once. */
const STREAMS: usize = 8;

@inline
function storeColumn(rows: usize, c: usize, offset: usize, top: v128, bottom: v128, alpha: f64, beta: f64): void {
  const first = blend(c, top, alpha, beta, rows > 1);
  if (rows > 2) v128.store(c + offset, blend(c + offset, bottom, alpha, beta, true));
  storeLanes(c, first, rows > 1);
}

/**
 * A tile of C held in registers. `rows` (1, 2 or 4) and `columns` (1 to 4) are constants at every call, so the
 * tests on them compile away. The second pair of rows lies `offset` bytes down: 8 makes a tile of three rows.
 */
@inline
function tile(
  rows: usize, columns: usize, offset: usize, depth: usize, alpha: f64, beta: f64,
  a: usize, aStride: usize, b: usize, bDown: usize, bAcross: usize, c: usize, cStride: usize,
): void {
  const zero = f64x2.splat(0);
  let top0 = zero, top1 = zero, top2 = zero, top3 = zero;
  let bottom0 = zero, bottom1 = zero, bottom2 = zero, bottom3 = zero;
  for (let x = a, y = b, end = a + depth * aStride; x != end; x += aStride, y += bDown) {
    const top = loadLanes(x, rows > 1);
    const bottom = rows > 2 ? v128.load(x + offset) : zero;
    let factor = v128.load64_splat(y);
    top0 = addProduct(top0, top, factor);
    if (rows > 2) bottom0 = addProduct(bottom0, bottom, factor);
    if (columns > 1) {
      factor = v128.load64_splat(y + bAcross);
      top1 = addProduct(top1, top, factor);
      if (rows > 2) bottom1 = addProduct(bottom1, bottom, factor);
    }
    if (columns > 2) {
      factor = v128.load64_splat(y + 2 * bAcross);
      top2 = addProduct(top2, top, factor);
      if (rows > 2) bottom2 = addProduct(bottom2, bottom, factor);
    }
    if (columns > 3) {
      factor = v128.load64_splat(y + 3 * bAcross);
      top3 = addProduct(top3, top, factor);
      if (rows > 2) bottom3 = addProduct(bottom3, bottom, factor);
    }
  }
  storeColumn(rows, c, offset, top0, bottom0, alpha, beta);
  if (columns > 1) storeColumn(rows, c + cStride, offset, top1, bottom1, alpha, beta);
  if (columns > 2) storeColumn(rows, c + 2 * cStride, offset, top2, bottom2, alpha, beta);
  if (columns > 3) storeColumn(rows, c + 3 * cStride, offset, top3, bottom3, alpha, beta);
}

@inline
function tilesDown(
  columns: usize, m: usize, depth: usize, alpha: f64, beta: f64,
  a: usize, aStride: usize, b: usize, bDown: usize, bAcross: usize, c: usize, cStride: usize,
): void {
  let left = m, x = a, z = c;
  for (; left >= 4; left -= 4, x += 32, z += 32) {
    tile(4, columns, 16, depth, alpha, beta, x, aStride, b, bDown, bAcross, z, cStride);
  }
  if (left == 3) tile(4, columns, 8, depth, alpha, beta, x, aStride, b, bDown, bAcross, z, cStride);
  else if (left == 2) tile(2, columns, 0, depth, alpha, beta, x, aStride, b, bDown, bAcross, z, cStride);
  else if (left == 1) tile(1, columns, 0, depth, alpha, beta, x, aStride, b, bDown, bAcross, z, cStride);
}

/**
 * The whole tiles of four columns where B's rows are contiguous, as in A A' and in the solves. With every offset a
 * constant, the loop has a fifth fewer instructions than `tile`'s.
 */
@inline
function wholeTiles(
  count: usize, depth: usize, alpha: f64, beta: f64, a: usize, aStride: usize, b: usize, bDown: usize, c: usize, cStride: usize,
): void {
  for (const last = a + count * 32; a < last; a += 32, c += 32) {
    const zero = f64x2.splat(0);
    let top0 = zero, top1 = zero, top2 = zero, top3 = zero;
    let bottom0 = zero, bottom1 = zero, bottom2 = zero, bottom3 = zero;
    for (let x = a, y = b, end = a + depth * aStride; x != end; x += aStride, y += bDown) {
      const top = v128.load(x), bottom = v128.load(x, 16);
      let factor = v128.load64_splat(y);
      top0 = addProduct(top0, top, factor);
      bottom0 = addProduct(bottom0, bottom, factor);
      factor = v128.load64_splat(y, 8);
      top1 = addProduct(top1, top, factor);
      bottom1 = addProduct(bottom1, bottom, factor);
      factor = v128.load64_splat(y, 16);
      top2 = addProduct(top2, top, factor);
      bottom2 = addProduct(bottom2, bottom, factor);
      factor = v128.load64_splat(y, 24);
      top3 = addProduct(top3, top, factor);
      bottom3 = addProduct(bottom3, bottom, factor);
    }
    storeColumn(4, c, 16, top0, bottom0, alpha, beta);
    storeColumn(4, c + cStride, 16, top1, bottom1, alpha, beta);
    storeColumn(4, c + 2 * cStride, 16, top2, bottom2, alpha, beta);
    storeColumn(4, c + 3 * cStride, 16, top3, bottom3, alpha, beta);
  }
}

/** C = alpha A B + beta C for at most four columns. B(l, j) lies at `b + l * bDown + j * bAcross`. */
export function panel(
  m: usize, columns: usize, depth: usize, alpha: f64, beta: f64,
  a: usize, aStride: usize, b: usize, bDown: usize, bAcross: usize, c: usize, cStride: usize,
): void {
  if (columns == 4 && bAcross == 8) {
    wholeTiles(m >> 2, depth, alpha, beta, a, aStride, b, bDown, c, cStride);
    a += (m & ~3) * 8;
    c += (m & ~3) * 8;
    if ((m &= 3) == 0) return;
  }
  if (columns == 4) tilesDown(4, m, depth, alpha, beta, a, aStride, b, bDown, bAcross, c, cStride);
  else if (columns == 3) tilesDown(3, m, depth, alpha, beta, a, aStride, b, bDown, bAcross, c, cStride);
  else if (columns == 2) tilesDown(2, m, depth, alpha, beta, a, aStride, b, bDown, bAcross, c, cStride);
  else tilesDown(1, m, depth, alpha, beta, a, aStride, b, bDown, bAcross, c, cStride);
}

/** C (m×n) = alpha A B + beta C, or with B'. With `lower`, tiles above the diagonal are left alone. */
export function multiply(
  m: usize, n: usize, k: usize, alpha: f64, beta: f64, a: usize, b: usize, c: usize, transposeB: bool, lower: bool,
): void {
  const stride = m * 8;
  const bDown: usize = transposeB ? n * 8 : 8;
  const bAcross: usize = transposeB ? 8 : k * 8;
  for (let l: usize = 0; l == 0 || l < k; l += BLOCK_DEPTH) {
    for (let start: usize = 0; start < m; start += BLOCK_ROWS) {
      const end = min(start + BLOCK_ROWS, m);
      for (let j: usize = 0; j < select<usize>(end, n, lower); j += 4) {
        const i = lower ? max(start, j) : start;
        panel(
          end - i, min<usize>(4, n - j), min(BLOCK_DEPTH, k - l), alpha, l == 0 ? beta : 1,
          a + i * 8 + l * stride, stride, b + l * bDown + j * bAcross, bDown, bAcross, c + i * 8 + j * stride, stride,
        );
      }
    }
  }
}

/** C = alpha A B' + beta C for `count` consecutive matrices A and C, with one B. */
export function multiplySlices(
  count: usize, m: usize, n: usize, k: usize, alpha: f64, beta: f64, a: usize, b: usize, c: usize,
): void {
  for (let slice: usize = 0; slice < count; slice++) {
    multiply(m, n, k, alpha, beta, a + slice * m * k * 8, b, c + slice * m * n * 8, true, false);
  }
}

/** y = alpha A x + beta y, eight rows at a time so that four sums are under way at once. */
export function multiplyVector(m: usize, n: usize, alpha: f64, beta: f64, a: usize, x: usize, y: usize): void {
  const stride = m * 8;
  let at: usize = 0;
  for (; at + 64 <= stride; at += 64) {
    let sum0 = f64x2.splat(0);
    let sum1 = sum0, sum2 = sum0, sum3 = sum0;
    for (let entry = x, end = x + n * 8, column = a + at; entry < end; entry += 8, column += stride) {
      const factor = v128.load64_splat(entry);
      sum0 = addProduct(sum0, v128.load(column), factor);
      sum1 = addProduct(sum1, v128.load(column, 16), factor);
      sum2 = addProduct(sum2, v128.load(column, 32), factor);
      sum3 = addProduct(sum3, v128.load(column, 48), factor);
    }
    storeColumn(4, y + at, 16, sum0, sum1, alpha, beta);
    storeColumn(4, y + at + 32, 16, sum2, sum3, alpha, beta);
  }
  tilesDown(1, m & 7, n, alpha, beta, a + at, stride, x, 8, 0, y + at, 0);
}

/** The same for any size: a matrix past the cache goes a few columns at a time, so that it streams from memory. */
export function streamVector(m: usize, n: usize, alpha: f64, beta: f64, a: usize, x: usize, y: usize): void {
  if (m * n <= 4 * BLOCK_ROWS * BLOCK_DEPTH) return multiplyVector(m, n, alpha, beta, a, x, y);
  for (let j: usize = 0; j < n; j += STREAMS) {
    multiplyVector(m, min(STREAMS, n - j), alpha, j == 0 ? beta : 1, a + j * m * 8, x + j * 8, y);
  }
}

@inline
function lowerTilesUp(columns: usize, n: usize, lower: usize, b: usize): void {
  const stride = n * 8;
  let end = n;
  for (; end >= 4; end -= 4) {
    const at = (end - 4) * 8;
    tile(4, columns, 16, end, 1, 0, lower + at, stride, b, 8, stride, b + at, stride);
  }
  if (end > 0) panel(end, columns, end, 1, 0, lower, stride, b, 8, stride, b, stride);
}

/** B (n×m) = L B. It runs from the last rows up, so that no tile needs a row that has been overwritten. */
export function multiplyLowerLeft(n: usize, m: usize, lower: usize, b: usize): void {
  let j: usize = 0;
  for (; j + 4 <= m; j += 4) lowerTilesUp(4, n, lower, b + j * n * 8);
  for (; j < m; j++) lowerTilesUp(1, n, lower, b + j * n * 8);
}

/** B (m×n) = B L' for `count` consecutive matrices B, from the last columns back. */
export function multiplyLowerSlices(count: usize, m: usize, n: usize, lower: usize, b: usize): void {
  for (let left = count; left > 0; left--, b += m * n * 8) {
    for (let end = n; end > 0; end -= min<usize>(4, end)) {
      const start = end - min<usize>(4, end);
      const factors = lower + start * 8, to = b + start * m * 8, whole = end - start == 4 ? m & ~3 : 0;
      wholeTiles(whole >> 2, end, 1, 0, b, m * 8, factors, n * 8, to, m * 8);
      if (whole < m) panel(m - whole, end - start, end, 1, 0, b + whole * 8, m * 8, factors, n * 8, 8, to + whole * 8, m * 8);
    }
  }
}
