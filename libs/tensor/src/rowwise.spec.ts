import { expectClose } from '@gosset/test/close';
import { invertSpd, logDeterminantSpd, solveSpd } from './cholesky';
import { Matrix } from './matrix';
import { multiplyAx } from './products';
import * as rowwise from './rowwise';
import { dot } from './vectors';
import { workspace } from './workspace';

const entries = (rows: number, columns: number, phase: number) =>
  Matrix.fromFunction(rows, columns, (i, j) => Math.sin(phase + 3 * i + 7 * j * j + i * j));
const rowOf = (matrix: Matrix, index: number) => Float64Array.from(matrix.row(index));

describe.each([
  ['on the heap', (work: () => void) => work()],
  ['in a workspace', workspace],
])('row-wise operations %s', (_place, within) => {
  it.each([
    [1, 1],
    [4, 3],
    [7, 5],
  ])('agree with the dense ones on %i rows of size %i', (rows, size) =>
    within(() => {
      const [a, b] = [entries(rows, size, 1), entries(rows, size, 2)];
      const packed = rowwise.rowOuterProducts(a);
      const products = rowwise.multiplyRows(packed, b);
      const forms = rowwise.quadraticForms(packed, b);
      const [solutions, pivots] = [b.clone(), Matrix.zeros(rows, size)];
      rowwise.solveRows(packed, solutions, pivots, 0.5);

      for (let row = 0; row < rows; row++) {
        const dense = Matrix.fromFunction(size, size, (i, j) => a.get(row, i) * a.get(row, j));
        expectClose(products.row(row), multiplyAx(dense, rowOf(b, row)), 1e-13);
        expectClose(forms.get(row, 0), dot(rowOf(a, row), rowOf(b, 0)) ** 2, 1e-13);
        dense.addToDiagonal(0.5);
        const inverse = rowwise.unpackSymmetric(rowOf(packed, row), Matrix.zeros(size, size));
        expectClose(inverse, invertSpd(dense), 1e-13);
        expectClose(solutions.row(row), solveSpd(dense, rowOf(b, row)), 1e-13);
        expectClose(rowwise.logRowProducts(pivots)[row], logDeterminantSpd(dense), 1e-13);
      }
    }),
  );

  it('multiply entries, weight rows and add up their squares', () =>
    within(() => {
      const a = Matrix.wrap(Float64Array.of(1, 2, 3, 4, 5, 6), 3, 2).clone();
      expectClose(rowwise.addRowSquares(a, Float64Array.of(1, 1, 1), 2), [35, 59, 91], 0);
      expectClose(rowwise.multiplyEntries(a, a).data, [1, 4, 9, 16, 25, 36], 0);
      expectClose(rowwise.weightRows(a, Float64Array.of(2, 0, -1), a).data, [2, 0, -3, 8, 0, -6], 0);
    }));
});

it('takes the logarithm of a product that would overflow', () => {
  const row = Matrix.fromFunction(1, 40, () => 1e20);
  expectClose(rowwise.logRowProducts(row), [800 * Math.LN10], 1e-14);
});
