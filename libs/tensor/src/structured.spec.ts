import { expectClose } from '@gosset/test/close';
import { kronecker } from './algebra';
import { Matrix } from './matrix';
import { modeProduct } from './modes';
import { multiply } from './products';
import { Contraction, kroneckerEntry, multiplyKronecker } from './structured';

const filled = (rows: number, columns: number) =>
  Matrix.fromFunction(rows, columns, (i, j) => Math.sin(1 + 3 * i + 7 * j * j + rows));

test.each([[[3]], [[2, 3]], [[3, 1, 2]], [[2, 3, 2, 2]]])('a Kronecker product of sizes %j', (sizes) => {
  const factors = sizes.map((size) => filled(size, size));
  const whole = factors.reduce((product, factor) => kronecker(factor, product));
  const entries = Matrix.fromFunction(whole.rows, whole.rows, (i, j) => kroneckerEntry(factors, i, j));
  expectClose(entries, whole, 1e-14);
  const x = filled(whole.rows, 3);
  expectClose(multiplyKronecker(factors, x), multiply(whole, x), 1e-13);
});

test.each([0, 1, 2])('a contraction that keeps mode %i equals mode products with rows', (kept) => {
  const shape = [5, 2, 3, 4];
  const vectors = shape.slice(1).map((size) => filled(size, 1).data);
  const x = filled(120, 1);
  let expected = x;
  vectors.forEach((values, mode) => {
    if (mode === kept) return;
    expected = modeProduct(expected, shape, mode + 1, Matrix.fromRows([values]));
    shape[mode + 1] = 1;
  });
  const out = new Float64Array(expected.data.length);
  expectClose(new Contraction(vectors, kept).apply(x.data, out), expected.data, 1e-13);
});
