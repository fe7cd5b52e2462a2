import { expectClose } from '@gosset/test/close';
import fc from 'fast-check';
import { inverse, Matrix as Ml } from 'ml-matrix';
import * as t from './index';
import { Matrix } from './index';

let counter = 0;
const filled = (rows: number, columns: number) =>
  Matrix.fromFunction(rows, columns, () => Math.sin(++counter * counter));
const ml = (a: Matrix) => new Ml(a.toRows());
const size = fc.integer({ min: 1, max: 5 });

/** I ⊗ … ⊗ M ⊗ … ⊗ I, which acts on the vectorised tensor. */
const dense = (shape: number[], mode: number, m: Ml) =>
  shape.reduce((product, n, j) => (j === mode ? m : Ml.eye(n)).kroneckerProduct(product), Ml.eye(1));

function checkModes(shape: number[], periods: number, levels: number) {
  const [x, y] = [filled(t.cellCount(shape), periods), filled(t.cellCount(shape), periods)];
  shape.forEach((n, mode) => {
    const through = (m: Ml) => dense(shape, mode, m).mmul(ml(x)).to2DArray();
    const m = filled(levels, n);
    expectClose(t.modeProduct(x, shape, mode, m), through(ml(m)), 1e-12);

    const lower = t.cholesky(t.multiplyAtA(m).addToDiagonal(1));
    expectClose(t.modeProductLower(x.clone(), shape, mode, lower), through(ml(lower)), 1e-12);
    expectClose(t.modeSolve(x.clone(), shape, mode, lower), through(inverse(ml(lower))), 1e-12);

    const [xs, ys] = [t.unfold(x, shape, mode), t.unfold(y, shape, mode)];
    expectClose(t.fold(xs, shape, mode), x, 0);
    expectClose(t.modeGram(x, shape, mode), t.multiplyAAt(xs), 1e-12);
    expectClose(
      t.modeCrossProduct(x, y, shape, mode, Matrix.identity(n), 2, 3),
      t.multiplyABt(xs, ys, Matrix.identity(n), 2, 3),
      1e-12,
    );
  });
}

describe('mode operations', () => {
  it('match their Kronecker forms, on the heap and in a workspace', () => {
    const property = fc.property(fc.array(size, { minLength: 1, maxLength: 3 }), size, size, (...sizes) => {
      checkModes(...sizes);
      t.workspace(() => checkModes(...sizes));
    });
    fc.assert(property, { seed: 1, numRuns: 30 });
  });

  it('match them with modes that span several tiles', () => checkModes([11, 9], 3, 6));

  it('unfold with the remaining modes first fastest', () => {
    const x = Matrix.wrap(
      Float64Array.from({ length: 12 }, (_, i) => i + 1),
      12,
      1,
    );
    expect(t.unfold(x, [2, 3, 2], 1).toRows()).toEqual([
      [1, 2, 7, 8],
      [3, 4, 9, 10],
      [5, 6, 11, 12],
    ]);
  });

  it('refuse a shape that the data do not have', () => {
    expect(() => t.modeGram(filled(7, 1), [2, 3], 0)).toThrow('shape 2×3');
    expect(() => t.modeProduct(filled(6, 1), [2, 3], 1, filled(2, 2))).toThrow('needs a 2×3');
  });
});

describe('tensor products', () => {
  const [a, b, c] = [filled(3, 2), filled(4, 2), filled(5, 2)];

  it('match their definitions', () => {
    expectClose(t.kronecker(a, b), ml(a).kroneckerProduct(ml(b)).to2DArray(), 0);
    expectClose(t.khatriRao(a, b).column(1), t.kronecker(a, b).column(3), 0);
    expectClose(t.hadamard(a, a), ml(a).mul(ml(a)).to2DArray(), 0);
    expectClose(
      t.outerProduct([
        [1, 2],
        [3, 4, 5],
      ]),
      [3, 6, 4, 8, 5, 10],
      0,
    );
    expectClose(t.contractedProduct(a.reshape(6, 1), a, [3, 2]), t.dot(a.data, a.data), 1e-14);
  });

  it('rebuild PARAFAC and Tucker tensors', () => {
    const entry = (cell: number, k: number) =>
      [0, 1].reduce((sum, r) => sum + a.get(cell % 3, r) * b.get(Math.floor(cell / 3), r) * c.get(k, r), 0);
    expectClose(t.parafac([a, b, c]), Matrix.fromFunction(12, 5, entry), 1e-14);
    const core = filled(8, 1);
    expectClose(t.tucker(core, [a, b, c]), t.multiply(t.kronecker(c, t.kronecker(b, a)), core), 1e-14);
  });
});
