import type { Mode } from '@gosset/data';
import { drawTensorNormal, type Random } from '@gosset/stats';
import {
  cholesky,
  invertCholesky,
  kronecker,
  kroneckerEntry,
  logDeterminantKronecker,
  Matrix,
  multiplyKronecker,
  scaleRows,
  workspace,
} from '@gosset/tensor';
import type { Design } from '../data/design';
import type { CovarianceBlock, ErrorForm, Errors } from './regression';

/** Σ = Σ_N ⊗ … ⊗ Σ₁, packed as each mode's whole matrix in turn. */
export function kroneckerErrors(modes: readonly Mode[]): ErrorForm {
  let size = 0;
  const blocks = modes.map(({ name, labels }): CovarianceBlock => {
    const offset = size;
    size += labels.length ** 2;
    return { name, labels, offset, diagonal: false };
  });
  const factors = (packed: Float64Array): Matrix[] =>
    blocks.map(({ offset, labels: { length } }) =>
      Matrix.wrap(packed.subarray(offset, offset + length ** 2), length, length),
    );
  return {
    size,
    blocks,
    covariance(packed) {
      const matrices = factors(packed);
      return Object.assign((row: number, column: number) => kroneckerEntry(matrices, row, column), {
        whole: () => matrices.reduce((product, factor) => kronecker(factor, product)),
      });
    },
    read: (packed) => new KroneckerErrors(factors(packed)),
  };
}

/** An unrestricted Σ, packed as the whole matrix. */
export function fullErrors(design: Design): ErrorForm {
  const form = kroneckerErrors([{ name: 'cell', labels: design.cells }]);
  return { ...form, blocks: [{ ...form.blocks[0], reported: design.reported }] };
}

/** A diagonal Σ, packed as the variances. */
export function independentErrors(design: Design): ErrorForm {
  return {
    size: design.cells.length,
    blocks: [{ name: 'cell', labels: design.cells, offset: 0, diagonal: true }],
    covariance: (variances) => (row, column) => (row === column ? variances[row] : 0),
    read(variances) {
      const precisions = variances.map((variance) => 1 / variance);
      return {
        logDeterminant: variances.reduce((sum, variance) => sum + Math.log(variance), 0),
        precision: (row, column) => (row === column ? precisions[row] : 0),
        weigh: (residuals, out) => void scaleRows(out.copyFrom(residuals), precisions),
        timesCovariance: (x) => scaleRows(x.clone(), variances),
        draw(random, out) {
          random.fillNormal(out.data);
          scaleRows(out, variances.map(Math.sqrt));
        },
      };
    },
  };
}

class KroneckerErrors implements Errors {
  readonly logDeterminant: number;
  private readonly roots: readonly Matrix[];
  private readonly precisions: readonly Matrix[];

  constructor(private readonly covariances: readonly Matrix[]) {
    this.roots = covariances.map((covariance) => cholesky(covariance));
    this.precisions = this.roots.map((root) => invertCholesky(root));
    this.logDeterminant = logDeterminantKronecker(this.roots);
  }

  precision(row: number, column: number): number {
    return kroneckerEntry(this.precisions, row, column);
  }

  weigh(residuals: Matrix, out: Matrix): void {
    multiplyKronecker(this.precisions, residuals, out);
  }

  timesCovariance(x: Matrix): Matrix {
    return multiplyKronecker(this.covariances, x);
  }

  draw(random: Random, out: Matrix): void {
    workspace(() => out.copyFrom(drawTensorNormal(random, this.roots, out.columns)));
  }
}
