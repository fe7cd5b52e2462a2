// The backward recursions for the score r and its variance N, which invert neither H nor Q.
// The model and the outputs are described in src/kalman.ts, and the other symbols in kalman-step.ts.
import { crossProduct, crossVector } from './cross-product';
import { steps, whitened } from './kalman-filter';
import { ab, aTb, copy, isSteady, k, n, setIdentity, square, Step, take } from './kalman-step';
import { mirrorLower, transpose } from './layout';
import { multiply } from './product';
import { axpy } from './vector';

// For the current step: N after it and before it, N A, A' N A, and K' A' N A.
let later: usize = 0;
let earlier: usize = 0;
let carried: usize = 0;
let information: usize = 0;
let gained: usize = 0;

let spare: usize = 0;
let otherSpare: usize = 0;
let wideSpare: usize = 0;

@inline
function stepAt(period: usize): Step {
  return load<Step>(steps + period * 8);
}

/**
 * For `count` periods that share a step, the first `followed` of which have a next one with the score r⁺:
 * r = S' w + (A − A K S)' r⁺, and the surprise x = w − (A K)' r⁺ takes the place of the whitened innovation w.
 */
function runBack(step: Step, transition: usize, count: usize, followed: usize, scores: usize, innovations: usize): void {
  ab(transition, step.gain, spare);
  copy(k * k, transition, otherSpare);
  ab(spare, step.loadings, otherSpare, -1, 1);
  crossProduct(k, count, k, 1, 0, step.loadings, innovations, scores, false);
  for (let next = scores + followed * k * 8; next > scores; next -= k * 8) {
    crossVector(k, k, 1, 1, otherSpare, next, next - k * 8);
  }
  crossProduct(k, followed, k, -1, 1, spare, scores + k * 8, innovations, false);
}

/** N ← S' S + (I − K S)' A' N A (I − K S), and the smoothed covariance P − P N P. */
function stepBack(step: Step, transition: usize, smoothedCovariance: usize): void {
  copy(k * k, earlier, later);
  ab(later, transition, carried);
  aTb(transition, carried, information);
  aTb(step.gain, information, gained);
  setIdentity(spare);
  ab(step.gain, step.loadings, spare, -1, 1);
  ab(information, spare, otherSpare);
  aTb(spare, otherSpare, earlier);
  aTb(step.loadings, step.loadings, earlier, 1, 1);
  mirrorLower(k, earlier);
  ab(step.covariance, earlier, spare);
  copy(k * k, step.covariance, smoothedCovariance);
  ab(spare, step.covariance, smoothedCovariance, -1, 1);
}

/** Adds the diagonal of D = Var(u), which is what the collapse left over plus W' (I + K' A' N A K) W. */
function addErrorInformation(count: f64, step: Step, sum: usize): void {
  setIdentity(spare);
  ab(gained, step.gain, spare, 1, 1);
  multiply(n, k, k, count, 0, step.whitening, spare, wideSpare, false, false);
  axpy(n, count, step.leftOver, sum);
  for (let column: usize = 0; column < n * k * 8; column += n * 8) {
    for (let at: usize = 0; at < n * 8; at += 8) {
      const term = load<f64>(wideSpare + column + at) * load<f64>(step.whitening + column + at);
      store<f64>(sum + at, load<f64>(sum + at) + term);
    }
  }
}

/** Takes away H⁻¹ Z V = W' (K' − K' A' N A P⁺), where P⁺ is the filtered covariance. */
function addLoadingScore(count: f64, step: Step, filteredCovariance: usize, sum: usize): void {
  transpose(k, k, step.gain, spare);
  ab(gained, filteredCovariance, spare, -1, 1);
  multiply(n, k, k, -count, 1, step.whitening, spare, sum, false, false);
}

/**
 * Follows `kalmanFilter` and goes on in its scratch memory. `errorScores` comes in as its residuals. The four sums
 * start at zero, and the two scores among them get only their covariance terms.
 */
// prettier-ignore
export function kalmanSmoother(
  periods: usize, transition: usize, predicted: usize, filteredCovariances: usize,
  smoothed: usize, smoothedCovariances: usize, inputScores: usize, errorScores: usize, initialInformation: usize,
  inputInformation: usize, errorInformation: usize, loadingScore: usize, transitionScore: usize,
): void {
  earlier = initialInformation;
  later = take(k * k);
  carried = take(k * k);
  information = take(k * k);
  gained = take(k * k);
  spare = take(k * k);
  otherSpare = take(k * k);
  wideSpare = take(n * k);

  memory.copy(smoothed, predicted, periods * k * 8);
  for (let end = periods, first = periods; first > 0; end = first) {
    const step = stepAt(--first);
    while (first > 0 && stepAt(first - 1) == step) first--;
    const scores = inputScores + first * k * 8;
    const surprises = whitened + first * k * 8;
    runBack(step, transition, end - first, min(end, periods - 1) - first, scores, surprises);
    // u = residual + W' x, and the state is a + P r.
    multiply(n, end - first, k, 1, 1, step.whitening, surprises, errorScores + first * n * 8, false, false);
    multiply(k, end - first, k, 1, 1, step.covariance, scores, smoothed + first * k * 8, false, false);
  }

  let count: f64 = 0;
  let repeats = false;
  for (let t = periods; t-- > 0; ) {
    const step = stepAt(t);
    const smoothedCovariance = smoothedCovariances + t * square;
    if (repeats) copy(k * k, smoothedCovariance + square, smoothedCovariance);
    else stepBack(step, transition, smoothedCovariance);

    count++;
    repeats = t > 0 && stepAt(t - 1) == step && (repeats || isSteady(earlier, later));
    if (repeats) continue;
    const filteredCovariance = filteredCovariances + t * square;
    axpy(k * k, count, later, inputInformation);
    addErrorInformation(count, step, errorInformation);
    addLoadingScore(count, step, filteredCovariance, loadingScore);
    ab(carried, filteredCovariance, transitionScore, -count, 1);
    count = 0;
  }
}
