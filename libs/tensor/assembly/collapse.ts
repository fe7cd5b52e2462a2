// Collapses n noisy observations to k with unit noise. It factors H^(-1/2) Z = Q R
// and never forms Z' H⁻¹ Z, which would lose every digit of the other observations when one variance vanishes.
import { axpy, dot, scale } from './vector';

/** Takes the earlier columns of `basis` out of column j, and adds their shares to column j of R. Gives its length. */
function orthogonalize(n: usize, k: usize, j: usize, basis: usize, upper: usize): f64 {
  const column = basis + j * n * 8;
  for (let i: usize = 0; i < j; i++) {
    const share = dot(n, basis + i * n * 8, column);
    const entry = upper + (i + j * k) * 8;
    axpy(n, -share, basis + i * n * 8, column);
    store<f64>(entry, load<f64>(entry) + share);
  }
  return sqrt(dot(n, column, column));
}

/**
 * `weights` holds H^(-1/2), with 0 for a missing cell. Writes H^(-1/2) Q to `basis` (n×k), R to `upper` (k×k),
 * and the diagonal of the precision that the collapse leaves over, H^(-1/2) (I − Q Q') H^(-1/2), to `leftOver`.
 * With fewer than k cells, the spare columns of Q and rows of R are zero.
 */
// prettier-ignore
export function collapse(
  n: usize, k: usize, loadings: usize, weights: usize, basis: usize, upper: usize, leftOver: usize,
): void {
  memory.fill(upper, 0, k * k * 8);
  for (let j: usize = 0; j < k; j++) {
    const column = basis + j * n * 8;
    for (let at: usize = 0; at < n * 8; at += 8) {
      store<f64>(column + at, load<f64>(loadings + j * n * 8 + at) * load<f64>(weights + at));
    }
    // Gram-Schmidt twice is enough, and a column that shrinks again in the second pass was rounding error.
    const once = orthogonalize(n, k, j, basis, upper);
    const twice = orthogonalize(n, k, j, basis, upper);
    const isIndependent = twice > once / 2;
    store<f64>(upper + (j + j * k) * 8, isIndependent ? twice : 0);
    scale(n, isIndependent ? 1 / twice : 0, column);
  }
  for (let at: usize = 0; at < n * 8; at += 8) {
    const weight = load<f64>(weights + at);
    let leverage: f64 = 0;
    for (let entry = basis + at; entry < basis + n * k * 8; entry += n * 8) {
      leverage += load<f64>(entry) * load<f64>(entry);
      store<f64>(entry, load<f64>(entry) * weight);
    }
    store<f64>(leftOver + at, (1 - leverage) * weight * weight);
  }
}
