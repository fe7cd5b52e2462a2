// Some cells of a matrix, listed in `places` as pairs of 32-bit numbers: each one's row, and then its column.

@inline
function place(places: usize, cell: usize, side: usize): usize {
  return <usize>load<u32>(places + cell * 8 + side * 4);
}

/** The lower triangle of the cells' block of B ⊗ A, for A of order m and B of order n. */
export function subsetBlock(count: usize, places: usize, m: usize, n: usize, a: usize, b: usize, out: usize): void {
  for (let j: usize = 0; j < count; j++) {
    const ofA = a + place(places, j, 0) * m * 8, ofB = b + place(places, j, 1) * n * 8;
    for (let i = j, to = out + (j + j * count) * 8; i < count; i++, to += 8) {
      store<f64>(to, load<f64>(ofA + place(places, i, 0) * 8) * load<f64>(ofB + place(places, i, 1) * 8));
    }
  }
}

/** The cells' entries of −X B for an m×n matrix X. Two sums are under way at once. */
export function subsetProduct(count: usize, places: usize, m: usize, n: usize, x: usize, b: usize, out: usize): void {
  for (let i: usize = 0; i < count; i += 2) {
    const next = min(i + 1, count - 1);
    const x0 = x + place(places, i, 0) * 8, x1 = x + place(places, next, 0) * 8;
    const b0 = b + place(places, i, 1) * n * 8, b1 = b + place(places, next, 1) * n * 8;
    let total0: f64 = 0, total1: f64 = 0;
    for (let across: usize = 0, down: usize = 0; down < n * 8; across += m * 8, down += 8) {
      total0 -= load<f64>(x0 + across) * load<f64>(b0 + down);
      total1 -= load<f64>(x1 + across) * load<f64>(b1 + down);
    }
    store<f64>(out + i * 8, total0);
    store<f64>(out + next * 8, total1);
  }
}

/** Adds alpha C[i, j] W[i's other line, j's] to out[i's line, j's], where the lines are rows (side 0) or columns. */
export function addSubsetTrace(
  count: usize, places: usize, side: usize, size: usize, other: usize, alpha: f64, c: usize, w: usize, out: usize,
): void {
  const kept = places + side * 4, summed = places + 4 - side * 4;
  for (let j: usize = 0; j < count; j++) {
    const to = out + place(kept, j, 0) * size * 8, from = w + place(summed, j, 0) * other * 8;
    for (let i = j, entry = c + (j + j * count) * 8, factor = alpha; i < count; i++, entry += 8, factor = 2 * alpha) {
      const at = to + place(kept, i, 0) * 8;
      store<f64>(at, load<f64>(at) + factor * load<f64>(entry) * load<f64>(from + place(summed, i, 0) * 8));
    }
  }
}
