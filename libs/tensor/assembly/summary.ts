// The moments and the tails of each row of a matrix, where a row holds the draws of one number.
import { addProduct } from './lanes';

/** Rows are copied out this many at a time, so that each line of the cache is fetched once. */
const BLOCK: usize = 16;
const STEP: usize = BLOCK * 8;

/**
 * Column i of `out` gets row i's mean and standard deviation, its values of ranks `low` and `low + 1` from 0, and those
 * of `high` and `high + 1`. A row whose deviation is not finite gets no ranks. `spare` holds (BLOCK + 2) × n numbers.
 */
export function summarizeRows(m: usize, n: usize, low: usize, high: usize, a: usize, out: usize, spare: usize): void {
  for (let first: usize = 0; first < m; first += BLOCK) {
    const width = min(BLOCK, m - first);
    for (let j: usize = 0, from = a + first * 8, to = spare; j < n; j++, from += m * 8, to += STEP) {
      if (width == BLOCK) for (let at: usize = 0; at < STEP; at += 16) v128.store(to + at, v128.load(from + at));
      else for (let i: usize = 0; i < BLOCK; i++) store<f64>(to + i * 8, load<f64>(from + min(i, width - 1) * 8));
    }
    for (let i: usize = 0; i < width; i += 4) moments(n, min<usize>(4, width - i), spare + i * 8, out + (first + i) * 48);
    for (let i: usize = 0; i < width; i++) tails(n, low, high, spare + i * 8, out + (first + i) * 48, spare + n * STEP);
  }
}

/** Of four rows at once, with the sums of `mean` and `standardDeviation`. */
function moments(n: usize, rows: usize, x: usize, out: usize): void {
  const zero = f64x2.splat(0), count = f64x2.splat(<f64>n), end = x + n * STEP;
  let top = zero, bottom = zero;
  for (let at = x; at < end; at += STEP) {
    top = f64x2.add(top, v128.load(at));
    bottom = f64x2.add(bottom, v128.load(at, 16));
  }
  top = f64x2.div(top, count);
  bottom = f64x2.div(bottom, count);
  let topSquares = zero, topDrift = zero, bottomSquares = zero, bottomDrift = zero;
  for (let at = x; at < end; at += STEP) {
    const upper = f64x2.sub(v128.load(at), top), lower = f64x2.sub(v128.load(at, 16), bottom);
    topSquares = addProduct(topSquares, upper, upper);
    topDrift = f64x2.add(topDrift, upper);
    bottomSquares = addProduct(bottomSquares, lower, lower);
    bottomDrift = f64x2.add(bottomDrift, lower);
  }
  storeMoments(n, rows > 1, top, topSquares, topDrift, out);
  if (rows > 2) storeMoments(n, rows > 3, bottom, bottomSquares, bottomDrift, out + 96);
}

@inline
function storeMoments(n: usize, both: bool, means: v128, squares: v128, drift: v128, out: usize): void {
  const spread = f64x2.sub(squares, f64x2.div(f64x2.mul(drift, drift), f64x2.splat(<f64>n)));
  const deviations = f64x2.sqrt(f64x2.div(f64x2.max(f64x2.splat(0), spread), f64x2.splat(<f64>n - 1)));
  v128.store(out, v128.shuffle<f64>(means, deviations, 0, 2));
  if (both) v128.store(out, v128.shuffle<f64>(means, deviations, 1, 3), 48);
}

/** Selecting among the few values beyond a cut gives the same as among all. The last cut takes every value. */
function tails(n: usize, low: usize, high: usize, x: usize, out: usize, lows: usize): void {
  const mean = load<f64>(out), deviation = load<f64>(out, 8), highs = lows + n * 8;
  if (!(deviation < Infinity)) return;
  for (let attempt = 0; attempt < 3; attempt++) {
    const reach = attempt == 0 ? 1.4 * deviation : attempt == 1 ? 0.5 * deviation : -Infinity;
    const floor = mean - reach, ceiling = mean + reach;
    let lowEnd = lows, highEnd = highs;
    for (let at = x, end = x + n * STEP; at < end; at += STEP) {
      const value = load<f64>(at);
      store<f64>(lowEnd, value);
      store<f64>(highEnd, value);
      lowEnd += <usize>(value <= floor) << 3;
      highEnd += <usize>(value >= ceiling) << 3;
    }
    const below = n - ((highEnd - highs) >> 3);
    if (lowEnd < lows + (low + 2) * 8 || below > high) continue;
    neighbours(lows, lowEnd, lows + low * 8, out + 16);
    neighbours(highs, highEnd, highs + (high - below) * 8, out + 32);
    return;
  }
}

/** Stores what sorting would put at `place` and after it. */
function neighbours(start: usize, end: usize, place: usize, out: usize): void {
  for (let from = start, to = end; to - from > 8; ) {
    const pivot = load<f64>(place);
    const middle = partition(false, from, to, pivot);
    if (place < middle) to = middle;
    else if (middle > from) from = middle;
    else if (place < (from = partition(true, from, to, pivot))) break;
  }
  let next: f64 = Infinity;
  for (let at = place + 8; at < end; at += 8) next = load<f64>(at) < next ? load<f64>(at) : next;
  store<f64>(out, load<f64>(place));
  store<f64>(out, next, 8);
}

/** Moves the values below the pivot to the front, and gives their end. It has no branch for random draws to mispredict. */
@inline
function partition(withEqual: bool, from: usize, to: usize, pivot: f64): usize {
  let front = from;
  for (let at = from; at < to; at += 8) {
    const value = load<f64>(at);
    store<f64>(at, load<f64>(front));
    store<f64>(front, value);
    front += <usize>(withEqual ? value <= pivot : value < pivot) << 3;
  }
  return front;
}
