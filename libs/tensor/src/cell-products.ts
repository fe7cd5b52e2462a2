import { Matrix, requireShape } from './matrix';
import { multiplyAtx, multiplyAx } from './products';
import { packedSize, unpackSymmetric } from './rowwise';
import { beginCall, ON_HEAP, stage, unstage, vector } from './workspace';

/**
 * The sums of the products of all pairs of cells, over some matrices X. They give Σ X W X' and Σ X' W X for any
 * symmetric W at a cost that does not grow with the number of matrices.
 */
export class CellProducts {
  private readonly sums: Matrix;

  constructor(
    private readonly rows: number,
    private readonly columns: number,
  ) {
    this.sums = Matrix.zeros(packedSize(rows), packedSize(columns));
  }

  clear(): void {
    this.sums.data.fill(0);
  }

  /** `matrices` has one in each column. A weight of −1 takes a matrix out again. */
  add(matrices: Matrix, weights: readonly number[]): void {
    const { rows, columns } = this;
    requireShape(matrices, rows * columns, weights.length, 'CellProducts');
    const { data, address } = this.sums;
    const kernels = beginCall();
    const at = stage(data, address);
    const from = stage(matrices.data, matrices.address);
    kernels.addCellProducts(weights.length, rows, columns, stage(weights, ON_HEAP), from, at);
    unstage(data, address, at);
  }

  /** Σ X W X' */
  rowScatter(weights: Matrix): Matrix {
    return unpackSymmetric(multiplyAx(this.sums, packWeights(weights)), Matrix.blank(this.rows, this.rows));
  }

  /** Σ X' W X */
  columnScatter(weights: Matrix): Matrix {
    return unpackSymmetric(
      multiplyAtx(this.sums, packWeights(weights)),
      Matrix.blank(this.columns, this.columns),
    );
  }
}

/** The diagonal is halved, since the sums count its products twice. */
function packWeights(weights: Matrix): Float64Array {
  const packed = vector(packedSize(weights.rows));
  for (let j = 0, entry = 0; j < weights.rows; j++) {
    packed[entry++] = weights.get(j, j) / 2;
    for (let i = j + 1; i < weights.rows; i++) packed[entry++] = weights.get(i, j);
  }
  return packed;
}
