import { Matrix, requireLength, requireShape } from './matrix';
import { multiplyABt } from './products';
import { addressOf, beginCall, reserve, stage, unstage, vector } from './workspace';

/**
 * y(t) = Z x(t) + ε(t) and x(t) = A x(t−1) + c(t) + η(t), with n series, k states and a column for each period.
 * The first state has mean c(1) and its own covariance.
 */
export interface StateSpace {
  /** y, with NaN where missing. */
  readonly observations: Matrix;
  /** Z */
  readonly loadings: Matrix;
  /** The diagonal of H = Var(ε). Each is positive, but may be tiny. */
  readonly observationVariances: Float64Array;
  /** A */
  readonly transition: Matrix;
  /** c */
  readonly inputs: Matrix;
  /** Q = Var(η), which may be singular. */
  readonly stateCovariance: Matrix;
  readonly initialCovariance: Matrix;
}

/** A covariance matrix is stored as one column of k² entries for each period. */
export interface KalmanPass {
  /** Each period's log density given the earlier ones, with all constants. */
  readonly terms: Float64Array;
  readonly predicted: Matrix;
  readonly filtered: Matrix;
  readonly filteredCovariances: Matrix;
  readonly smoothed: Matrix;
  readonly smoothedCovariances: Matrix;
  /** r: the log-likelihood's derivative in each input. */
  readonly inputScores: Matrix;
  /** u: its derivative in each observation's intercept, 0 where missing. */
  readonly errorScores: Matrix;
  /** Var(r) in the first period, and its sum over the others. */
  readonly initialInformation: Matrix;
  readonly inputInformation: Matrix;
  /** The diagonal of Var(u), summed over the periods. */
  readonly errorInformation: Float64Array;
  /** The derivatives in Z and in A, with the initial covariance held fixed. */
  readonly loadingScore: Matrix;
  readonly transitionScore: Matrix;
}

/** The Kalman filter and smoother, or undefined if a covariance is not finite and positive semidefinite. */
export function kalman(system: StateSpace): KalmanPass | undefined {
  const { rows: n, columns: periods } = system.observations;
  const k = system.loadings.columns;
  requireShape(system.loadings, n, k, 'kalman');
  requireLength(system.observationVariances, n, 'kalman');
  requireShape(system.inputs, k, periods, 'kalman');
  for (const square of [system.transition, system.stateCovariance, system.initialCovariance]) {
    requireShape(square, k, k, 'kalman');
  }
  const pass = emptyPass(n, k, periods);
  if (!runKernels(system, pass)) return undefined;
  const { smoothed, inputScores, errorScores } = pass;
  multiplyABt(errorScores, smoothed, pass.loadingScore, 1, 1);
  multiplyABt(
    inputScores.columnRange(1, periods),
    smoothed.columnRange(0, periods - 1),
    pass.transitionScore,
    1,
    1,
  );
  return pass;
}

function emptyPass(n: number, k: number, periods: number): KalmanPass {
  return {
    terms: vector(periods),
    predicted: Matrix.blank(k, periods),
    filtered: Matrix.blank(k, periods),
    filteredCovariances: Matrix.blank(k * k, periods),
    smoothed: Matrix.blank(k, periods),
    smoothedCovariances: Matrix.blank(k * k, periods),
    inputScores: Matrix.zeros(k, periods),
    errorScores: Matrix.blank(n, periods),
    initialInformation: Matrix.zeros(k, k),
    inputInformation: Matrix.zeros(k, k),
    errorInformation: vector(n),
    loadingScore: Matrix.zeros(n, k),
    transitionScore: Matrix.zeros(k, k),
  };
}

// prettier-ignore
function runKernels(system: StateSpace, pass: KalmanPass): boolean {
  const { rows: n, columns: k } = system.loadings;
  const periods = pass.terms.length;
  const kernels = beginCall();
  const given = stageAll(system);
  const out = stageAll(pass);
  // Every period may need a step of its own, and the kernels' other arrays come to less than eight more.
  const scratch = reserve((periods + 8) * (3 * k * k + n * k + n + k + 4));
  const succeeded = kernels.kalmanFilter(
    n, k, periods, scratch,
    given.loadings, given.observationVariances, given.transition, given.stateCovariance, given.initialCovariance,
    given.observations, given.inputs,
    out.terms, out.predicted, out.filtered, out.filteredCovariances, out.errorScores,
  );
  if (!succeeded) return false;
  kernels.kalmanSmoother(
    periods, given.transition, out.predicted, out.filteredCovariances,
    out.smoothed, out.smoothedCovariances, out.inputScores, out.errorScores, out.initialInformation,
    out.inputInformation, out.errorInformation, out.loadingScore, out.transitionScore,
  );
  for (const name in pass) unstage(...locate(pass[name as keyof KalmanPass]), out[name as keyof KalmanPass]);
  return true;
}

function locate(array: Matrix | Float64Array): [data: Float64Array, address: number] {
  return array instanceof Matrix ? [array.data, array.address] : [array, addressOf(array)];
}

function stageAll<Name extends string>(arrays: Record<Name, Matrix | Float64Array>): Record<Name, number> {
  const addresses = {} as Record<Name, number>;
  for (const name in arrays) addresses[name] = stage(...locate(arrays[name]));
  return addresses;
}
