import type { Random } from '@gosset/stats';
import { Matrix } from '@gosset/tensor';
import { z } from 'zod';
import { KroneckerErrors } from '../shared/error-forms';

export const correlationSchema = z.number().gt(-1).lt(1).default(0.5);

/** Cells by periods of tensor normal noise, where mode j has the covariance correlations[j]^|i − k|. */
export function separableNoise(
  shape: readonly number[],
  correlations: readonly number[],
  periods: number,
  random: Random,
): Matrix {
  const covariances = shape.map((size, mode) =>
    Matrix.fromFunction(size, size, (i, k) => correlations[mode] ** Math.abs(i - k)),
  );
  const noise = Matrix.zeros(
    shape.reduce((cells, size) => cells * size),
    periods,
  );
  new KroneckerErrors(covariances).draw(random, noise);
  return noise;
}
