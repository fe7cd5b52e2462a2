import { expectClose } from '@gosset/test/close';
import fc from 'fast-check';
import { CholeskyDecomposition, determinant, inverse, Matrix as Ml } from 'ml-matrix';
import * as t from './index';
import { Matrix } from './index';

const size = fc.integer({ min: 1, max: 14 });
const settings = { seed: 1, numRuns: 60 };

let counter = 0;
const filled = (rows: number, columns: number) =>
  Matrix.fromFunction(rows, columns, () => Math.sin(++counter * counter));
const spd = (n: number) => t.multiplyAAt(filled(n, n + 2)).addToDiagonal(1);
const ml = (a: Matrix) => new Ml(a.toRows());

/** A copy in the workspace that starts `shift` numbers off alignment, between two guards. */
function shifted(a: Matrix, shift: number) {
  const room = t.vector(a.data.length + shift + 1).fill(777);
  return { room, matrix: Matrix.wrap(room.subarray(shift, -1), a.rows, a.columns).copyFrom(a) };
}

/** Checks the result, that its bits do not depend on where the operands live, and that nothing else is written. */
function check(operands: Matrix[], run: (...operands: Matrix[]) => Matrix | Float64Array, expected: Ml) {
  const entries = (result: Matrix | Float64Array) => (result instanceof Matrix ? result.data : result).join();
  const onHeap = run(...operands.map((a) => a.clone()));
  expectClose(onHeap, expected.to2DArray(), 1e-11);
  for (const shift of [1, 2]) {
    t.workspace(() => {
      const placed = operands.map((a) => shifted(a, shift));
      expect(entries(run(...placed.map(({ matrix }) => matrix)))).toBe(entries(onHeap));
      for (const { room } of placed) expect([room[shift - 1], room.at(-1)]).toEqual([777, 777]);
    });
  }
}

function checkProducts(m: number, n: number, k: number, beta: number) {
  const [a, b, c, x] = [filled(m, k), filled(k, n), filled(m, n), filled(k, 1)];
  const [at, bt] = [t.transpose(a), t.transpose(b)];
  const blended = (product: Ml, old: Matrix) => product.mul(-1.5).add(ml(old).mul(beta));
  const expected = blended(ml(a).mmul(ml(b)), c);
  check([a, b, c], (a, b, c) => t.multiply(a, b, c, -1.5, beta), expected);
  check([a, bt, c], (a, b, c) => t.multiplyABt(a, b, c, -1.5, beta), expected);
  check([at, b, c], (a, b, c) => t.multiplyAtB(a, b, c, -1.5, beta), expected);

  const s = spd(m);
  const gram = blended(ml(a).mmul(ml(at)), s);
  check([a, s], (a, s) => t.multiplyAAt(a, s, -1.5, beta), gram);
  check([at, s], (a, s) => t.multiplyAtA(a, s, -1.5, beta), gram);

  const y = filled(m, 1);
  const image = blended(ml(a).mmul(ml(x)), y);
  check([a, x, y], (a, x, y) => t.multiplyAx(a, x.data, y.data, -1.5, beta), image);
  check([at, x, y], (a, x, y) => t.multiplyAtx(a, x.data, y.data, -1.5, beta), image);
  check(
    [a, y, x],
    (a, y, x) => t.addOuter(a, y.data, x.data, 2),
    ml(y).mmul(ml(x).transpose()).mul(2).add(ml(a)),
  );
  check([a, filled(k, m)], t.transpose, ml(a).transpose());
}

function checkSolves(n: number, m: number) {
  const a = spd(n);
  const lower = t.cholesky(a);
  const [b, c] = [filled(n, m), filled(m, n)];
  const undo = inverse(ml(lower));
  check([a], (a) => t.cholesky(a, a), new CholeskyDecomposition(ml(a)).lowerTriangularMatrix);
  const larger = Matrix.fromFunction(n + 3, n + 3, (i, j) => (i < n && j < n ? a.get(i, j) : NaN));
  check([larger, filled(n, n)], (a, out) => t.cholesky(t.copyLowerBlock(a, out, 4)), ml(lower).mul(2));
  check([lower, b], t.solveLower, undo.mmul(ml(b)));
  check([lower, b], t.solveLowerTransposed, undo.transpose().mmul(ml(b)));
  check([lower, c], t.solveRightLower, ml(c).mmul(undo));
  check([lower, c], t.solveRightLowerTransposed, ml(c).mmul(undo.transpose()));
  check([a, b], t.solveSpd, inverse(ml(a)).mmul(ml(b)));
  check([a, b], (a, b) => t.solveSpd(a, b.column(0)), inverse(ml(a)).mmul(ml(b.columnRange(0, 1))));
  check([lower], (l) => t.invertLower(l), undo);
  check([a], (a) => t.invertSpd(a, a), inverse(ml(a)));
  expectClose(t.logDeterminantSpd(a), Math.log(determinant(ml(a))), 1e-11);
}

describe('products', () => {
  it('match ml-matrix at small sizes', () => {
    fc.assert(fc.property(size, size, size, fc.constantFrom(0, 1, 0.5), checkProducts), settings);
  });

  it('match ml-matrix across cache blocks', () => checkProducts(135, 7, 301, 0.5));

  it('ignore what the output held when beta is 0, even with nothing to sum', () => {
    const dirty = () => Matrix.fromFunction(3, 3, () => NaN);
    t.workspace(() => {
      expectClose(t.multiply(Matrix.zeros(3, 0), Matrix.zeros(0, 3), dirty()), Matrix.zeros(3, 3), 0);
      expectClose(t.multiplyAtA(Matrix.zeros(0, 3), dirty()), Matrix.zeros(3, 3), 0);
    });
  });

  it('refuse shapes that do not fit, and an output that is a factor', () => {
    const a = filled(3, 3);
    expect(() => t.multiply(a, filled(2, 3))).toThrow('3×3 and a 2×3');
    expect(() => t.multiply(a, a, filled(3, 2))).toThrow('needs a 3×3');
    expect(() => t.multiply(a, a, a)).toThrow('its own input');
  });
});

describe('vector operations', () => {
  it.each([1, 7, 48, 49, 103])('match ml-matrix at length %i', (n) => {
    const [x, y] = [filled(n, 1), filled(n, 1)];
    check([x, y], (x, y) => Float64Array.of(t.dot(x.data, y.data)), ml(x).transpose().mmul(ml(y)));
    check([x, y], (x, y) => t.axpy(0.3, x.data, y.data), ml(x).mul(0.3).add(ml(y)));
    check([x], (x) => t.scale(0.3, x.data), ml(x).mul(0.3));
    check([x, y], (x, y) => t.scaleColumns(x, [0.3], y), ml(x).mul(0.3));
    check([x], (x) => t.scaleColumns(x, [0.3]), ml(x).mul(0.3));
    check([x, y], (x, y) => t.scaleRows(x, y.data), ml(x).mul(ml(y)));
  });
});

describe('Cholesky factors and solves', () => {
  it('match ml-matrix at small sizes', () => fc.assert(fc.property(size, size, checkSolves), settings));

  it('match ml-matrix with many right-hand sides', () => checkSolves(37, 131));

  it.each([1e-300, 1e300])('give a log determinant far outside the range of doubles (%d)', (entry) => {
    expectClose(t.logDeterminantSpd(Matrix.diagonal(new Array(9).fill(entry))), 9 * Math.log(entry), 1e-14);
  });

  it.each([-1, 0, NaN, Infinity])('report a pivot of %d', (pivot) => {
    const a = Matrix.diagonal([1, 1, 1, 1, 1, pivot]);
    expect(t.tryCholesky(a)).toBeUndefined();
    expect(() => t.cholesky(a)).toThrow(t.NotPositiveDefiniteError);
  });
});

describe('decompositions', () => {
  it('rebuild the matrix, largest value first', () => {
    const a = spd(5);
    const { values, vectors } = t.symmetricEigen(a);
    expectClose(t.multiplyABt(t.scaleColumns(vectors.clone(), values), vectors), a, 1e-12);
    expectClose(values, t.svd(a).values, 1e-12);
    for (const b of [filled(6, 3), filled(3, 6)]) {
      const { left, values, right } = t.svd(b);
      expectClose(t.multiplyABt(t.scaleColumns(left, values), right), b, 1e-12);
    }
  });

  it('solve square and tall systems', () => {
    const x = filled(3, 2);
    for (const a of [filled(3, 3), filled(7, 3)]) expectClose(t.solve(a, t.multiply(a, x)), x, 1e-10);
  });

  it('find complex eigenvalues, and refuse NaN', () => {
    expectClose(
      t.spectralRadius(
        Matrix.fromRows([
          [3, -4],
          [4, 3],
        ]),
      ),
      5,
      1e-14,
    );
    expect(() => t.eigenvalues(Matrix.diagonal([1, NaN]))).toThrow('missing or infinite');
  });
});
