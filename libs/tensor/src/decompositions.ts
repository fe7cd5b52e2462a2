// These go through ml-matrix, which is some twenty times slower than the kernels: keep them out of hot loops.
import {
  EigenvalueDecomposition,
  LuDecomposition,
  Matrix as MlMatrix,
  QrDecomposition,
  SingularValueDecomposition,
} from 'ml-matrix';
import { Matrix, requireShape } from './matrix';
import { vector } from './workspace';

/** Refuses what is not finite, on which the iterations would never end. */
function toMl(a: Matrix): MlMatrix {
  if (!a.data.every(Number.isFinite))
    throw new RangeError('A matrix with missing or infinite entries cannot be decomposed');
  return new MlMatrix(a.toRows());
}

function fromMl(a: MlMatrix): Matrix {
  return Matrix.fromFunction(a.rows, a.columns, (i, j) => a.get(i, j));
}

/** The eigenvalues of a symmetric matrix, largest first, and its eigenvectors as columns. */
export function symmetricEigen(a: Matrix): { values: Float64Array; vectors: Matrix } {
  requireShape(a, a.rows, a.rows, 'symmetricEigen');
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(toMl(a), {
    assumeSymmetric: true,
  });
  return {
    values: vector(realEigenvalues).reverse(),
    vectors: Matrix.fromFunction(a.rows, a.rows, (i, j) => eigenvectorMatrix.get(i, a.rows - 1 - j)),
  };
}

/** The eigenvalues of any square matrix, in no particular order. */
export function eigenvalues(a: Matrix): { real: number[]; imaginary: number[] } {
  requireShape(a, a.rows, a.rows, 'eigenvalues');
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(toMl(a));
  return { real: realEigenvalues, imaginary: imaginaryEigenvalues };
}

/** The largest modulus of an eigenvalue. */
export function spectralRadius(a: Matrix): number {
  const { real, imaginary } = eigenvalues(a);
  return real.reduce((largest, part, i) => Math.max(largest, Math.hypot(part, imaginary[i])), 0);
}

/** The thin decomposition A = left diag(values) right', largest value first. */
export function svd(a: Matrix): { left: Matrix; values: Float64Array; right: Matrix } {
  const parts = new SingularValueDecomposition(toMl(a), { autoTranspose: true });
  return {
    left: fromMl(parts.leftSingularVectors),
    values: vector(parts.diagonal),
    right: fromMl(parts.rightSingularVectors),
  };
}

/** The thin decomposition A = Q R of a matrix with no more columns than rows. */
export function qr(a: Matrix): { q: Matrix; r: Matrix } {
  const parts = new QrDecomposition(toMl(a));
  return { q: fromMl(parts.orthogonalMatrix), r: fromMl(parts.upperTriangularMatrix) };
}

/** A⁻¹ B as a new matrix, or the least-squares solution if A has more rows than columns. Throws if A is singular. */
export function solve(a: Matrix, b: Matrix): Matrix {
  requireShape(b, a.rows, b.columns, 'solve');
  const parts = a.rows === a.columns ? new LuDecomposition(toMl(a)) : new QrDecomposition(toMl(a));
  return fromMl(parts.solve(toMl(b)));
}
