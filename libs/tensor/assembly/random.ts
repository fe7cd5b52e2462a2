// xoshiro256++ (Blackman and Vigna 2021), with the ziggurat and gamma methods of Marsaglia and Tsang (2000).
let s0: u64 = 0;
let s1: u64 = 0;
let s2: u64 = 0;
let s3: u64 = 0;

export function loadState(from: usize): void {
  s0 = load<u64>(from);
  s1 = load<u64>(from, 8);
  s2 = load<u64>(from, 16);
  s3 = load<u64>(from, 24);
}

export function saveState(to: usize): void {
  store<u64>(to, s0);
  store<u64>(to, s1, 8);
  store<u64>(to, s2, 16);
  store<u64>(to, s3, 24);
}

@inline
function nextBits(): u64 {
  const a = s0;
  const b = s1;
  const c = s2 ^ a;
  const d = s3;
  s0 = a ^ d ^ b;
  s1 = b ^ c;
  s2 = c ^ (b << 17);
  s3 = rotl<u64>(d ^ b, 45);
  return rotl<u64>(a + d, 23) + a;
}

/** The midpoint of one of 2⁵² equal cells, so never 0 or 1. */
@inline
export function uniform(): f64 {
  return (<f64>(<i64>(nextBits() >> 12)) + 0.5) * f64.EPSILON;
}

export function integer(below: f64): f64 {
  const count = <u64>below;
  const surplus = (0 - count) % count;
  let bits = nextBits();
  while (bits < surplus) bits = nextBits();
  return <f64>(bits % count);
}

const LAYERS: usize = 256;
/** A ziggurat's table holds each layer's width, from the base up, and this many bytes on, the density there. */
const HEIGHTS: usize = 257 * 8;
const NORMAL = memory.data(2 * 257 * 8, 16);
const EXPONENTIAL = memory.data(2 * 257 * 8, 16);
const NORMAL_TAIL: f64 = 3.654152885361009;
const EXPONENTIAL_TAIL: f64 = 7.69711747013105;

function density(table: usize, x: f64): f64 {
  return Math.exp(table == NORMAL ? -0.5 * x * x : -x);
}

function buildZiggurat(table: usize, tailStart: f64, layerArea: f64): void {
  let width = tailStart;
  store<f64>(table, layerArea / density(table, width));
  for (let layer: usize = 1; layer < LAYERS; layer++) {
    const height = density(table, width);
    store<f64>(table + layer * 8, width);
    store<f64>(table + layer * 8, height, HEIGHTS);
    const depth = -Math.log(height + layerArea / width);
    width = table == NORMAL ? sqrt(2 * depth) : depth;
  }
  store<f64>(table + LAYERS * 8, 0);
  store<f64>(table + LAYERS * 8, 1, HEIGHTS);
}
buildZiggurat(NORMAL, NORMAL_TAIL, 0.004928673233974655);
buildZiggurat(EXPONENTIAL, EXPONENTIAL_TAIL, 0.003949659822581557);

/** Settles the few draws that fall outside the part of their layer that is wholly under the curve. */
function isUnderCurve(table: usize, layer: usize, x: f64): bool {
  const floor = load<f64>(table + layer * 8, HEIGHTS);
  return floor + uniform() * (load<f64>(table + layer * 8 + 8, HEIGHTS) - floor) < density(table, x);
}

export function exponential(): f64 {
  const bits = nextBits();
  const layer = <usize>bits & (LAYERS - 1);
  const x = (<f64>(<i64>(bits >> 12)) + 0.5) * f64.EPSILON * load<f64>(layer * 8, EXPONENTIAL);
  if (x < load<f64>(layer * 8 + 8, EXPONENTIAL)) return x;
  if (layer == 0) return EXPONENTIAL_TAIL + exponential();
  return isUnderCurve(EXPONENTIAL, layer, x) ? x : exponential();
}

function normalTail(): f64 {
  while (true) {
    const excess = -Math.log(uniform()) / NORMAL_TAIL;
    if (-2 * Math.log(uniform()) > excess * excess) return NORMAL_TAIL + excess;
  }
}

function normalEdge(x: f64, layer: usize): f64 {
  if (layer == 0) return copysign(normalTail(), x);
  return isUnderCurve(NORMAL, layer, x) ? x : normal();
}

/** The layer comes from the low 8 bits and the position from the top 53, so the two are independent. */
@inline
export function normal(): f64 {
  const bits = nextBits();
  const layer = <usize>bits & (LAYERS - 1);
  const x = <f64>((<i64>bits) >> 11) * f64.EPSILON * load<f64>(layer * 8, NORMAL);
  return abs(x) < load<f64>(layer * 8 + 8, NORMAL) ? x : normalEdge(x, layer);
}

/** The draws of `normal`. Between edge cases, `fillInside` keeps the state in registers. */
export function fillNormal(n: usize, to: usize): void {
  for (const end = to + n * 8; to < end; ) {
    to = fillInside(to, end);
    if (to == end) break;
    store<f64>(to, normal());
    to += 8;
  }
}

/** Stops before the first draw that falls at the edge of its layer, and gives its place. */
function fillInside(to: usize, end: usize): usize {
  let a = s0, b = s1, c = s2, d = s3;
  for (; to < end; to += 8) {
    const bits = rotl<u64>(a + d, 23) + a;
    const layer = <usize>bits & (LAYERS - 1);
    const x = <f64>((<i64>bits) >> 11) * f64.EPSILON * load<f64>(layer * 8, NORMAL);
    if (!(abs(x) < load<f64>(layer * 8 + 8, NORMAL))) break;
    store<f64>(to, x);
    const shifted = b << 17;
    c ^= a;
    d ^= b;
    b ^= c;
    a ^= d;
    c ^= shifted;
    d = rotl<u64>(d, 45);
  }
  s0 = a;
  s1 = b;
  s2 = c;
  s3 = d;
  return to;
}

export function fillUniform(n: usize, to: usize): void {
  for (const end = to + n * 8; to < end; to += 8) store<f64>(to, uniform());
}

export function gamma(shape: f64): f64 {
  if (shape < 1) return gamma(shape + 1) * Math.exp(Math.log(uniform()) / shape);
  const centre = shape - 1.0 / 3.0;
  const spread = 1 / sqrt(9 * centre);
  while (true) {
    const x = normal();
    const root = 1 + spread * x;
    if (root <= 0) continue;
    const cube = root * root * root;
    const square = x * x;
    const u = uniform();
    if (u < 1 - 0.0331 * square * square) return centre * cube;
    if (Math.log(u) < 0.5 * square + centre * (1 - cube + Math.log(cube))) return centre * cube;
  }
}
