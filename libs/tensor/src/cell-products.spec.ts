import { expectClose } from '@gosset/test/close';
import { CellProducts } from './cell-products';
import { Matrix } from './matrix';
import { multiply, multiplyAAt, multiplyABt, multiplyAtB } from './products';
import { workspace } from './workspace';

const entries = (rows: number, columns: number, phase: number) =>
  Matrix.fromFunction(rows, columns, (i, j) => Math.sin(phase + 3 * i + 7 * j * j + i * j));

describe.each([
  ['on the heap', (work: () => void) => work()],
  ['in a workspace', workspace],
])('cell products %s', (_place, within) => {
  it.each([
    [1, 1],
    [4, 3],
    [5, 8],
    [31, 24],
  ])('give the weighted scatters of %i×%i matrices, after one is taken out', (rows, columns) =>
    within(() => {
      const [gone, ...kept] = [1, 2, 3].map((phase) => entries(rows, columns, phase));
      const products = new CellProducts(rows, columns);
      products.add(Matrix.fromColumns([gone, ...kept].map(({ data }) => data)), [1, 1, 1]);
      products.add(gone.reshape(rows * columns, 1), [-1]);
      const [ofRows, ofColumns] = [rows, columns].map((order) => multiplyAAt(entries(order, order, 4)));
      const [row, column] = [rows, columns].map((order) => Matrix.zeros(order, order));
      for (const x of kept) {
        multiplyABt(multiply(x, ofColumns), x, row, 1, 1);
        multiplyAtB(x, multiply(ofRows, x), column, 1, 1);
      }
      expectClose(products.rowScatter(ofColumns).data, row.data, 1e-11);
      expectClose(products.columnScatter(ofRows).data, column.data, 1e-11);
    }),
  );
});
