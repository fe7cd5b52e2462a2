// The model and the outputs are described in src/kalman.ts, and the symbols in kalman-step.ts.
import { cholesky, solveRight } from './cholesky';
import { collapse } from './collapse';
import { crossVector } from './cross-product';
import { ab, abT, begin, copy, isSteady, k, n, newStep, setIdentity, square, Step, take } from './kalman-step';
import { addProduct, loadLanes, storeLanes, sumLanes } from './lanes';
import { mirrorLower, transpose } from './layout';
import { multiply, multiplyVector } from './product';
import { dot } from './vector';

/** Each period's `Step` and whitened innovation, kept for the smoother. */
export let steps: usize = 0;
export let whitened: usize = 0;

// The collapse of the cells that are observed now.
let weights: usize = 0;
let basis: usize = 0;
let upper: usize = 0;
let leftOver: usize = 0;

/** C⁻¹' for the current step. */
let inverseRoot: usize = 0;
let spare: usize = 0;

/** Turns `errors` from the prediction into the innovation, with 0 where missing. True if the same cells are observed. */
function innovate(observation: usize, errors: usize): bool {
  let changed = f64x2.splat(0);
  for (let at: usize = 0, end = n * 8; at < end; at += 16) {
    const both = at + 8 < end;
    const values = loadLanes(observation + at, both);
    const observed = f64x2.eq(values, values);
    storeLanes(errors + at, v128.and(observed, f64x2.sub(values, loadLanes(errors + at, both))), both);
    // A spare lane holds a zero, which counts as observed, so it gets a weight too.
    const weight = both ? v128.load(weights + at) : f64x2(load<f64>(weights + at), 1);
    const weighed = f64x2.ne(weight, f64x2.splat(0));
    changed = v128.or(changed, v128.xor(observed, weighed));
  }
  return !v128.any_true(changed);
}

/** Sets the weights of the observed cells, and gives the sum of their log(2π h). */
function weigh(observation: usize, variances: usize, logVariances: usize): f64 {
  let sum: f64 = 0;
  for (let at: usize = 0; at < n * 8; at += 8) {
    const isMissing = isNaN(load<f64>(observation + at));
    store<f64>(weights + at, isMissing ? 0 : 1 / sqrt(load<f64>(variances + at)));
    if (!isMissing) sum += load<f64>(logVariances + at);
  }
  return sum;
}

/** Fills `step` from its covariance, and gives log |C C'|, or NaN if rounding has spoilt the covariance. */
function factorize(step: Step): f64 {
  const root = step.gain;
  ab(upper, step.covariance, spare);
  setIdentity(root);
  abT(spare, upper, root, 1, 1);
  if (!cholesky(k, root)) return NaN;
  let determinant: f64 = 1;
  for (let i: usize = 0; i < k; i++) determinant *= load<f64>(root + (i + i * k) * 8);
  setIdentity(inverseRoot);
  solveRight(k, k, root, inverseRoot, true);
  transpose(k, k, inverseRoot, spare);
  ab(spare, upper, step.loadings);
  abT(step.covariance, step.loadings, step.gain);
  multiply(n, k, k, 1, 0, basis, inverseRoot, step.whitening, false, false);
  copy(n, leftOver, step.leftOver);
  return 2 * Math.log(determinant);
}

/** Replaces the innovation by H⁻¹ times the residual that the collapse leaves, and gives its weighted square. */
function leaveResidual(errors: usize, collapsed: usize, variances: usize): f64 {
  let sums = f64x2.splat(0);
  for (let at: usize = 0, stride = n * 8; at < stride; at += 16) {
    const both = at + 8 < stride;
    const weight = loadLanes(weights + at, both);
    let explained = f64x2.splat(0);
    for (let j: usize = 0; j < k; j++) {
      explained = addProduct(explained, loadLanes(basis + at + j * stride, both), v128.load64_splat(collapsed + j * 8));
    }
    const residual = f64x2.sub(f64x2.mul(f64x2.mul(loadLanes(errors + at, both), weight), weight), explained);
    storeLanes(errors + at, residual, both);
    sums = addProduct(sums, f64x2.mul(residual, residual), loadLanes(variances + at, both));
  }
  return sumLanes(sums);
}

/** False if the covariances are not positive semidefinite and finite. */
// prettier-ignore
export function kalmanFilter(
  series: usize, states: usize, periods: usize, scratch: usize,
  loadings: usize, variances: usize, transition: usize, stateCovariance: usize, initialCovariance: usize,
  observations: usize, inputs: usize,
  terms: usize, predicted: usize, filtered: usize, filteredCovariances: usize, residuals: usize,
): bool {
  begin(series, states, scratch);
  steps = take(periods);
  whitened = take(k * periods);
  weights = take(n);
  basis = take(n * k);
  upper = take(k * k);
  leftOver = take(n);
  inverseRoot = take(k * k);
  spare = take(k * k);
  const collapsed = take(k);
  const nextCovariance = take(k * k);
  const logVariances = take(n);
  for (let at: usize = 0; at < n * 8; at += 8) {
    store<f64>(logVariances + at, Math.log(2 * Math.PI * load<f64>(variances + at)));
  }
  copy(k * k, initialCovariance, nextCovariance);

  let step = changetype<Step>(0);
  let steady = false;
  let logNoise: f64 = 0;
  let logDeterminant: f64 = 0;
  for (let t: usize = 0; t < periods; t++) {
    const observation = observations + t * n * 8;
    const errors = residuals + t * n * 8;
    const prediction = predicted + t * k * 8;
    const update = filtered + t * k * 8;
    const innovation = whitened + t * k * 8;
    const updatedCovariance = filteredCovariances + t * square;

    copy(k, inputs + t * k * 8, prediction);
    if (t > 0) multiplyVector(k, k, 1, 1, transition, update - k * 8, prediction);
    multiplyVector(n, k, 1, 0, loadings, prediction, errors);
    if (!innovate(observation, errors) || t == 0) {
      logNoise = weigh(observation, variances, logVariances);
      collapse(n, k, loadings, weights, basis, upper, leftOver);
      steady = false;
    }

    if (steady) copy(k * k, updatedCovariance - square, updatedCovariance);
    else {
      step = newStep();
      copy(k * k, nextCovariance, step.covariance);
      logDeterminant = factorize(step);
      if (isNaN(logDeterminant)) return false;
      copy(k * k, step.covariance, updatedCovariance);
      abT(step.gain, step.gain, updatedCovariance, -1, 1);
      ab(transition, updatedCovariance, spare);
      copy(k * k, stateCovariance, nextCovariance);
      abT(spare, transition, nextCovariance, 1, 1);
      mirrorLower(k, nextCovariance);
      steady = isSteady(nextCovariance, step.covariance);
    }
    store<Step>(steps + t * 8, step);

    crossVector(k, n, 1, 0, basis, errors, collapsed);
    crossVector(k, k, 1, 0, inverseRoot, collapsed, innovation);
    copy(k, prediction, update);
    multiplyVector(k, k, 1, 1, step.gain, innovation, update);
    const distance = dot(k, innovation, innovation) + leaveResidual(errors, collapsed, variances);
    store<f64>(terms + t * 8, -(logNoise + logDeterminant + distance) / 2);
  }
  return true;
}
