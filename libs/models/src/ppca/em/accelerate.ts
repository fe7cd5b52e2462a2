import { vector } from '@gosset/tensor';
import type { PpcaSettings } from '../options';
import type { Parameters } from './parameters';

export interface Iteration {
  readonly parameters: Pick<Parameters, 'state' | 'measure'>;
  /** Whether no step lowers the objective. If not, the objective only says that a step succeeded. */
  readonly isMonotone: boolean;
  /** Moves the parameters one step. Returns the objective where they were before, or NaN if it cannot step. */
  step(): number;
}

export interface Progress {
  readonly iterations: number;
  /** `degenerate` when a step failed. The parameters are then those from before it. */
  readonly outcome: 'converged' | 'exhausted' | 'degenerate';
}

/** The relative rounding error allowed in an objective. */
const ROUNDING = 1e-13;
/** The factor by which the bound on the stride grows after a success and shrinks after a failure. */
const STRIDE_FACTOR = 4;

/**
 * Iterates to a fixed point with SQUAREM (Varadhan and Roland, 2008): two steps, a leap along their path,
 * and a step from there. A leap that does harm is taken back, so a monotone objective still never falls.
 */
export function accelerate(
  iteration: Iteration,
  limits: Pick<PpcaSettings, 'maxIterations' | 'tolerance'>,
): Progress {
  const { parameters } = iteration;
  const { state } = parameters;
  const [start, middle, end, units] = Array.from({ length: 4 }, () => vector(state.length));
  let iterations = 0;
  let longestStride = STRIDE_FACTOR;

  /** Saves the state in `before` and steps from it. A failed step leaves the state as it was. */
  function stepFrom(before: Float64Array): number {
    before.set(state);
    iterations++;
    const objective = iteration.step();
    if (Number.isFinite(objective) && allFinite(state)) return objective;
    state.set(before);
    return NaN;
  }

  while (iterations < limits.maxIterations) {
    const first = stepFrom(start);
    if (Number.isNaN(first)) return { iterations, outcome: 'degenerate' };
    if (iterations === limits.maxIterations) break;
    const second = stepFrom(middle);
    if (Number.isNaN(second)) return { iterations, outcome: 'degenerate' };

    parameters.measure(units);
    const slack = ROUNDING * Math.abs(second);
    const change = largestChange(middle, state, units);
    if (change < limits.tolerance && second - first < limits.tolerance + slack)
      return { iterations, outcome: 'converged' };
    if (iterations === limits.maxIterations) break;

    end.set(state);
    const stride = Math.max(1, Math.min(longestStride, idealStride(start, middle, end, units)));
    leap(start, middle, end, stride, state);
    const third = stepFrom(start);
    const helped =
      third >= second - slack &&
      (iteration.isMonotone || largestChange(start, state, units) < 2 * stride * change);
    if (!helped) state.set(end);
    if (!helped) longestStride = Math.max(2, stride / STRIDE_FACTOR);
    else if (stride === longestStride) longestStride *= STRIDE_FACTOR;
  }
  return { iterations, outcome: 'exhausted' };
}

function allFinite(values: Float64Array): boolean {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return false;
  return true;
}

function largestChange(before: Float64Array, after: Float64Array, units: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < units.length; i++)
    largest = Math.max(largest, Math.abs(after[i] - before[i]) / units[i]);
  return largest;
}

/** The length of the first difference over that of the second: 1/(1 − rate) on a geometric path. */
function idealStride(
  start: Float64Array,
  middle: Float64Array,
  end: Float64Array,
  units: Float64Array,
): number {
  let velocity = 0;
  let curvature = Number.MIN_VALUE;
  for (let i = 0; i < units.length; i++) {
    velocity += ((middle[i] - start[i]) / units[i]) ** 2;
    curvature += ((end[i] - 2 * middle[i] + start[i]) / units[i]) ** 2;
  }
  return Math.sqrt(velocity / curvature);
}

function leap(
  start: Float64Array,
  middle: Float64Array,
  end: Float64Array,
  stride: number,
  out: Float64Array,
): void {
  for (let i = 0; i < out.length; i++) {
    const first = middle[i] - start[i];
    out[i] = start[i] + 2 * stride * first + stride * stride * (end[i] - middle[i] - first);
  }
}
