import { normalQuantile } from '../special/distributions';

/** Many quantities are ranked at one count, so the scores of the last count are kept, by twice the rank. */
let scores = new Float64Array(0);

function normalScore(rank: number, count: number): number {
  if (scores.length !== 2 * count + 1) scores = new Float64Array(2 * count + 1).fill(NaN);
  if (Number.isNaN(scores[2 * rank])) scores[2 * rank] = normalQuantile((rank - 3 / 8) / (count + 1 / 4));
  return scores[2 * rank];
}

/** The positions of the values in rising order. A merge sort, several times faster than `sort` with a comparator. */
export function sortedPositions(values: Float64Array): Int32Array {
  const count = values.length;
  let from = new Int32Array(count).map((_, i) => i);
  let to = new Int32Array(count);
  for (let width = 1; width < count; width *= 2) {
    for (let start = 0; start < count; start += 2 * width) {
      const middle = Math.min(start + width, count);
      const end = Math.min(middle + width, count);
      let left = start;
      let right = middle;
      let next = start;
      while (left < middle && right < end) {
        // Arithmetic in place of a branch, which random draws would mispredict half the time.
        const takeRight = +(values[from[right]] < values[from[left]]);
        to[next++] = from[left + takeRight * (right - left)];
        right += takeRight;
        left += 1 - takeRight;
      }
      while (left < middle) to[next++] = from[left++];
      while (right < end) to[next++] = from[right++];
    }
    [from, to] = [to, from];
  }
  return from;
}

/** Replaces each value by the normal score of its rank. Ties share their mean rank. */
export function rankNormalize(values: Float64Array): Float64Array {
  const positions = sortedPositions(values);
  const normalized = new Float64Array(values.length);
  for (let first = 0, end = 1; first < values.length; first = end++) {
    while (end < values.length && values[positions[end]] === values[positions[first]]) end++;
    const score = normalScore((first + 1 + end) / 2, values.length);
    for (let i = first; i < end; i++) normalized[positions[i]] = score;
  }
  return normalized;
}
