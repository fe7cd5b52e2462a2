// What the Kalman filter and smoother share: the sizes, their scratch memory, and k×k algebra by name.
import { crossProduct } from './cross-product';
import { multiply } from './product';

/** The numbers of series and of states. */
export let n: usize = 0;
export let k: usize = 0;
/** The bytes of a k×k matrix. */
export let square: usize = 0;
let free: usize = 0;

export function begin(series: usize, states: usize, scratch: usize): void {
  n = series;
  k = states;
  square = k * k * 8;
  free = scratch;
}

/** Room for `length` numbers in the scratch memory. */
export function take(length: usize): usize {
  free += length * 8;
  return free - length * 8;
}

/**
 * The part of a filter step that does not depend on the data. Periods share one for as long as the covariance
 * is steady and the same cells are observed. With the collapse H^(-1/2) Z = Q R, let C C' = R P R' + I.
 */
@unmanaged
export class Step {
  /** P (k×k), before the observation. */
  covariance: usize;
  /** S = C⁻¹ R (k×k), the loadings of the whitened innovation. */
  loadings: usize;
  /** K = P S' (k×k), which turns the whitened innovation into the state's update. */
  gain: usize;
  /** W' = H^(-1/2) Q C'⁻¹ (n×k), where W whitens the innovation. */
  whitening: usize;
  /** See `collapse`. */
  leftOver: usize;
}

export function newStep(): Step {
  const step = changetype<Step>(take(3));
  step.covariance = take(k * k);
  step.loadings = take(k * k);
  step.gain = take(k * k);
  step.whitening = take(n * k);
  step.leftOver = take(n);
  return step;
}

/** C = alpha A B + beta C */
export function ab(a: usize, b: usize, c: usize, alpha: f64 = 1, beta: f64 = 0): void {
  multiply(k, k, k, alpha, beta, a, b, c, false, false);
}

/** C = alpha A B' + beta C */
export function abT(a: usize, b: usize, c: usize, alpha: f64 = 1, beta: f64 = 0): void {
  multiply(k, k, k, alpha, beta, a, b, c, true, false);
}

/** C = alpha A' B + beta C */
export function aTb(a: usize, b: usize, c: usize, alpha: f64 = 1, beta: f64 = 0): void {
  crossProduct(k, k, k, alpha, beta, a, b, c, false);
}

/** For a few numbers a loop beats `memory.copy`, which calls out to the runtime. */
@inline
export function copy(length: usize, from: usize, to: usize): void {
  for (let at: usize = 0; at < length * 8; at += 8) store<f64>(to + at, load<f64>(from + at));
}

export function setIdentity(a: usize): void {
  for (let j: usize = 0; j < k; j++) {
    for (let i: usize = 0; i < k; i++) store<f64>(a + (i + j * k) * 8, i == j ? 1 : 0);
  }
}

const STEADY: f64 = 1e-13;

/** Whether two covariance matrices agree to rounding error, each entry on the scale of its own variances. */
export function isSteady(a: usize, b: usize): bool {
  for (let j: usize = 0; j < k; j++) {
    for (let i = j; i < k; i++) {
      const change = load<f64>(a + (i + j * k) * 8) - load<f64>(b + (i + j * k) * 8);
      const size = load<f64>(a + (i + i * k) * 8) * load<f64>(a + (j + j * k) * 8);
      if (!(change * change <= STEADY * STEADY * size)) return false;
    }
  }
  return true;
}
