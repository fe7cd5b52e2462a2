import { addProduct, loadLanes, storeLanes } from './lanes';

/**
 * K += alpha (x[i, j] x[k, l] + x[i, l] x[k, j]), with i ≥ k down K and j ≥ l across it, for `count` consecutive m×n
 * matrices X that each have an alpha. A column of K takes them all while it is in the cache, two at a time.
 */
export function addCellProducts(count: usize, m: usize, n: usize, alphas: usize, x: usize, out: usize): void {
  const stride = m * 8, size = n * stride;
  for (let left = x, end = x + size; left < end; left += stride) {
    for (let right = left; right < end; right += stride, out += m * (m + 1) * 4) {
      for (let each: usize = 0; each < count; each += 2) {
        const shift = each * size;
        if (each + 1 < count) addToColumn(true, stride, size, alphas + each * 8, left + shift, right + shift, out);
        else addToColumn(false, stride, size, alphas + each * 8, left + shift, right + shift, out);
      }
    }
  }
}

/** `both` is a constant at every call. The second matrix lies `next` bytes after the first. */
@inline
function addToColumn(both: bool, stride: usize, next: usize, alphas: usize, left: usize, right: usize, out: usize): void {
  const alpha = v128.load64_splat(alphas), second = both ? v128.load64_splat(alphas, 8) : alpha;
  const left2 = both ? left + next : left, right2 = both ? right + next : right;
  for (let first: usize = 0, to = out; first < stride; first += 8) {
    const onRight = f64x2.mul(alpha, v128.load64_splat(left + first));
    const onLeft = f64x2.mul(alpha, v128.load64_splat(right + first));
    const onRight2 = f64x2.mul(second, v128.load64_splat(left2 + first));
    const onLeft2 = f64x2.mul(second, v128.load64_splat(right2 + first));
    let at = first;
    for (; at + 16 <= stride; at += 16, to += 16) {
      let sum = addProduct(addProduct(v128.load(to), v128.load(right + at), onRight), v128.load(left + at), onLeft);
      if (both) sum = addProduct(addProduct(sum, v128.load(right2 + at), onRight2), v128.load(left2 + at), onLeft2);
      v128.store(to, sum);
    }
    if (at == stride) continue;
    let last = addProduct(loadLanes(to, false), loadLanes(right + at, false), onRight);
    last = addProduct(last, loadLanes(left + at, false), onLeft);
    if (both) last = addProduct(addProduct(last, loadLanes(right2 + at, false), onRight2), loadLanes(left2 + at, false), onLeft2);
    storeLanes(to, last, false);
    to += 8;
  }
}
