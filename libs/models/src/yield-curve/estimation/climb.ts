import { bfgs } from '@gosset/stats';
import { Matrix } from '@gosset/tensor';
import type { Coordinate, Parameters } from './parameters';
import type { Sample } from './sample';
import { surfaceAround } from './surface';

export interface Optimum {
  readonly parameters: Parameters;
  /** −∞ if the likelihood does not exist at the start. */
  readonly logLikelihood: number;
  readonly converged: boolean;
}

export interface Effort {
  /** Each round takes its units afresh, since they drift as variances vanish and roots near one. */
  readonly rounds: number;
  readonly iterations: number;
  /** The steepest slope that counts as flat, in log-likelihood per rough standard error. */
  readonly tolerance: number;
}

/** Quasi-Newton steps from `start`. It never ends lower than it began. */
export function climb(
  sample: Sample,
  coordinates: readonly Coordinate[],
  start: Parameters,
  effort: Effort,
): Optimum {
  let best: Optimum = { parameters: start, logLikelihood: -Infinity, converged: false };
  for (let round = 0; round < effort.rounds && !best.converged; round++) {
    const surface = surfaceAround(sample, coordinates, best.parameters);
    if (!surface) break;
    const { x, value, converged } = bfgs(surface.height, new Float64Array(coordinates.length), {
      inverseHessian: Matrix.identity(coordinates.length),
      maxIterations: effort.iterations,
      gradientTolerance: effort.tolerance,
    });
    best = { parameters: surface.at(x), logLikelihood: -value, converged };
  }
  return best;
}
