import { addProduct } from './lanes';

/** K += alpha (x[i, j] x[k, l] + x[i, l] x[k, j]) for an m×n matrix X, with i ≥ k down K and j ≥ l across it. */
export function addCellProducts(m: usize, n: usize, alpha: f64, x: usize, out: usize): void {
  const stride = m * 8;
  for (let left = x, end = x + n * stride; left < end; left += stride) {
    for (let right = left; right < end; right += stride) {
      for (let first: usize = 0; first < stride; first += 8) {
        const onRight = alpha * load<f64>(left + first);
        const onLeft = alpha * load<f64>(right + first);
        let at = first;
        for (; at + 16 <= stride; at += 16, out += 16) {
          const sum = addProduct(v128.load(out), v128.load(right + at), f64x2.splat(onRight));
          v128.store(out, addProduct(sum, v128.load(left + at), f64x2.splat(onLeft)));
        }
        if (at == stride) continue;
        store<f64>(out, load<f64>(out) + load<f64>(right + at) * onRight + load<f64>(left + at) * onLeft);
        out += 8;
      }
    }
  }
}
