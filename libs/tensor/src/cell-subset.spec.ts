import { expectClose } from '@gosset/test/close';
import { CellSubset } from './cell-subset';
import { Matrix } from './matrix';
import { multiply, multiplyAAt, symmetrize } from './products';
import { workspace } from './workspace';

const [ROWS, COLUMNS] = [4, 3];
const CELLS = [9, 0, 5, 6, 11];
const lines = CELLS.map((cell) => [cell % ROWS, Math.floor(cell / ROWS)]);
const entries = (rows: number, columns: number) =>
  Matrix.fromFunction(rows, columns, (i, j) => Math.sin(rows + 3 * i + 7 * j * j + i * j));
const symmetric = (order: number) => multiplyAAt(entries(order, order));

describe.each([
  ['on the heap', (work: () => void) => work()],
  ['in a workspace', workspace],
])('a subset of cells %s', (_place, within) => {
  const subset = new CellSubset(CELLS, ROWS, COLUMNS);

  it('picks its entries of a Kronecker matrix and of a product', () =>
    within(() => {
      const [a, b, x] = [symmetric(ROWS), symmetric(COLUMNS), entries(ROWS, COLUMNS)];
      const block = subset.block(a, b);
      lines.forEach(([i, j], first) =>
        lines.slice(0, first + 1).forEach(([k, l], second) => {
          expect(block.get(first, second)).toBe(a.get(i, k) * b.get(j, l));
        }),
      );
      const out = Matrix.zeros(CELLS.length, 1);
      subset.negatedProduct(x, b, out);
      expectClose(
        out.data,
        CELLS.map((cell) => -multiply(x, b).data[cell]),
        1e-13,
      );
    }));

  it.each([0, 1] as const)('adds the mean scatter of mode %i', (mode) =>
    within(() => {
      const [size, other] = mode === 0 ? [ROWS, COLUMNS] : [COLUMNS, ROWS];
      const [covariance, weights] = [symmetric(CELLS.length), symmetric(other)];
      const [found, expected] = [Matrix.identity(size), Matrix.identity(size)];
      lines.forEach((one, a) =>
        lines.forEach((two, b) => {
          const term = 3 * covariance.get(a, b) * weights.get(one[1 - mode], two[1 - mode]);
          expected.set(one[mode], two[mode], expected.get(one[mode], two[mode]) + term);
        }),
      );
      subset.addMeanScatter(covariance, mode, weights, found, 3);
      expectClose(symmetrize(found).data, expected.data, 1e-12);
    }),
  );
});
