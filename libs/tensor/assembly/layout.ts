import { scaleInto } from './vector';

/** B (n×m) = A' for an m×n matrix A. */
export function transpose(m: usize, n: usize, a: usize, b: usize): void {
  const aStride = m * 8;
  const bStride = n * 8;
  let j: usize = 0;
  for (; j + 2 <= n; j += 2) {
    let from = a + j * aStride;
    let to = b + j * 8;
    for (let i: usize = 0; i + 2 <= m; i += 2, from += 16, to += 2 * bStride) {
      const left = v128.load(from);
      const right = v128.load(from + aStride);
      v128.store(to, v128.shuffle<f64>(left, right, 0, 2));
      v128.store(to + bStride, v128.shuffle<f64>(left, right, 1, 3));
    }
    if (m & 1) {
      store<f64>(to, load<f64>(from));
      store<f64>(to, load<f64>(from + aStride), 8);
    }
  }
  if (n & 1) {
    for (let i: usize = 0; i < m; i++) store<f64>(b + j * 8 + i * bStride, load<f64>(a + j * aStride + i * 8));
  }
}

/** Copies the lower triangle of an n×n matrix over the upper. */
export function mirrorLower(n: usize, a: usize): void {
  for (let j: usize = 1; j < n; j++) {
    let from = a + j * 8;
    for (let to = a + j * n * 8, end = to + j * 8; to < end; to += 8, from += n * 8) {
      store<f64>(to, load<f64>(from));
    }
  }
}

/** The lower triangle of B (n×n) = alpha times that of the leading block of A (m×m). */
export function copyLowerBlock(m: usize, n: usize, alpha: f64, a: usize, b: usize): void {
  for (let j: usize = 0; j < n; j++) scaleInto(n - j, alpha, a + (j + j * m) * 8, b + (j + j * n) * 8);
}
