import {
  axpy,
  Matrix,
  multiplyAtA,
  multiplyAtx,
  multiplyAx,
  solveCholesky,
  tryCholesky,
  vector,
  workspace,
} from '@gosset/tensor';

/** The number of earlier steps from which the next point is extrapolated. */
const MEMORY = 8;

/**
 * The point that `map` leaves in place to within `tolerance` in every entry, by Anderson's acceleration (Walker and
 * Ni 2011). Undefined if `map` gives undefined on the way, or if `maxSteps` are not enough.
 */
export function findFixedPoint(
  map: (point: Float64Array) => Float64Array | undefined,
  start: Float64Array,
  { tolerance, maxSteps }: { tolerance: number; maxSteps: number },
): Float64Array | undefined {
  const [imageChanges, residualChanges] = [0, 1].map(() => Matrix.zeros(start.length, MEMORY));
  let point = start;
  let last: { image: Float64Array; residual: Float64Array } | undefined;
  for (let step = 0; step < maxSteps; step++) {
    const image = map(point);
    if (!image) return undefined;
    const residual = axpy(-1, point, vector(image));
    if (residual.every((entry) => Math.abs(entry) <= tolerance)) return image;
    point = vector(image);
    if (last) {
      const [slot, count] = [(step - 1) % MEMORY, Math.min(step, MEMORY)];
      imageChanges.column(slot).set(axpy(-1, image, last.image));
      residualChanges.column(slot).set(axpy(-1, residual, last.residual));
      extrapolate(point, residual, imageChanges.columnRange(0, count), residualChanges.columnRange(0, count));
    }
    last = { image, residual };
  }
  return undefined;
}

/** Takes out of `point` the mix of earlier steps that best explains its residual, unless those are collinear. */
function extrapolate(
  point: Float64Array,
  residual: Float64Array,
  imageChanges: Matrix,
  residualChanges: Matrix,
): void {
  workspace(() => {
    const root = tryCholesky(multiplyAtA(residualChanges));
    if (root)
      multiplyAx(imageChanges, solveCholesky(root, multiplyAtx(residualChanges, residual)), point, -1, 1);
  });
}
