/** `sum + a * b`, rounded twice. */
@inline
export function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

@inline
export function sumLanes(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** Loads two numbers, or one with a zero beside it. */
@inline
export function loadLanes(from: usize, both: bool): v128 {
  return both ? v128.load(from) : v128.load64_zero(from);
}

@inline
export function storeLanes(to: usize, pair: v128, both: bool): void {
  if (both) v128.store(to, pair);
  else store<f64>(to, f64x2.extract_lane(pair, 0));
}

/** `alpha * sum + beta * target`. With a zero beta the target is not read, so it may hold anything. */
@inline
export function blend(target: usize, sum: v128, alpha: f64, beta: f64, both: bool): v128 {
  const scaled = f64x2.mul(sum, f64x2.splat(alpha));
  return beta == 0 ? scaled : addProduct(scaled, loadLanes(target, both), f64x2.splat(beta));
}
