import { Matrix } from '@gosset/tensor';
import { range } from '../shared/design';

/** The marginals of a PARAFAC tensor, as views of one array that holds a size × rank matrix for each mode in turn. */
export function marginalMatrices(packed: Float64Array, sizes: readonly number[], rank: number): Matrix[] {
  let start = 0;
  return sizes.map((size) => Matrix.wrap(packed.subarray(start, (start += size * rank)), size, rank));
}

/** The same views by component, then by mode. */
export function marginalVectors(
  packed: Float64Array,
  sizes: readonly number[],
  rank: number,
): Float64Array[][] {
  const matrices = marginalMatrices(packed, sizes, rank);
  return range(rank).map((component) => matrices.map((matrix) => matrix.column(component)));
}
