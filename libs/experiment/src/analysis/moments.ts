/** A running mean and variance (Welford), as plain data. */
export interface Moments {
  n: number;
  mean: number;
  squares: number;
}

export function noMoments(): Moments {
  return { n: 0, mean: 0, squares: 0 };
}

export function addToMoments(moments: Moments, value: number): void {
  const step = value - moments.mean;
  moments.mean += step / ++moments.n;
  moments.squares += step * (value - moments.mean);
}

/** NaN for fewer than two values. */
export function standardDeviation({ n, squares }: Moments): number {
  return n < 2 ? NaN : Math.sqrt(squares / (n - 1));
}

/** The Monte Carlo standard error of the mean. */
export function mcseOf(moments: Moments): number {
  return standardDeviation(moments) / Math.sqrt(moments.n);
}
