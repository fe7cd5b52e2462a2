export interface Minimum {
  x: number;
  value: number;
}

const GOLDEN = (3 - Math.sqrt(5)) / 2;

/** The step from `best` to the vertex of the parabola through three points. It is not finite if they are in line. */
function parabolicStep(best: Minimum, second: Minimum, third: Minimum): number {
  const r = (best.x - second.x) * (best.value - third.value);
  const q = (best.x - third.x) * (best.value - second.value);
  return ((best.x - third.x) * q - (best.x - second.x) * r) / (2 * (r - q));
}

/** A local minimum of `f` inside an interval, by Brent's (1973) method. A NaN counts as infinitely high. */
export function minimize1d(f: (x: number) => number, low: number, high: number, tolerance = 1e-8): Minimum {
  if (!(low <= high && Number.isFinite(high - low)))
    throw new RangeError(`Cannot search from ${low} to ${high}`);
  const evaluate = (x: number): Minimum => {
    const value = f(x);
    return { x, value: Number.isNaN(value) ? Infinity : value };
  };
  let best = evaluate(low + GOLDEN * (high - low));
  let [second, third] = [best, best];
  let [step, earlierStep] = [0, 0];
  for (;;) {
    const least = Math.sqrt(Number.EPSILON) * Math.abs(best.x) + tolerance / 3 + Number.MIN_VALUE;
    const longSide = high - best.x > best.x - low ? high - best.x : low - best.x;
    if (Math.abs(longSide) <= 2 * least) return best;

    const proposal = parabolicStep(best, second, third);
    const room = Math.min(best.x + proposal - low, high - best.x - proposal);
    if (Math.abs(earlierStep) > least && Math.abs(proposal) < Math.abs(earlierStep) / 2 && room > 0) {
      [earlierStep, step] = [step, room < 2 * least ? least * Math.sign(longSide) : proposal];
    } else {
      [earlierStep, step] = [longSide, GOLDEN * longSide];
    }

    const trial = evaluate(best.x + (step < 0 ? -1 : 1) * Math.max(Math.abs(step), least));
    const [inner, outer] = trial.value <= best.value ? [trial, best] : [best, trial];
    if (outer.x < inner.x) low = outer.x;
    else high = outer.x;
    if (inner === trial) [best, second, third] = [trial, best, second];
    else if (trial.value <= second.value || second === best) [second, third] = [trial, second];
    else if (trial.value <= third.value || third === best || third === second) third = trial;
  }
}
