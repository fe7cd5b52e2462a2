import { Random } from '@gosset/stats';
import { Matrix, multiply, workspace } from '@gosset/tensor';
import { Matrix as MlMatrix } from 'ml-matrix';
import type { BenchRow, Measurement } from '../row';
import { quickestMs } from '../timing';

const SIZE = 200;

function measureProduct(): Measurement {
  const random = Random.fromKey('product');
  const [a, b, product] = [0, 1, 2].map(() => Matrix.fromFunction(SIZE, SIZE, () => random.normal()));
  const [left, right] = [a, b].map((factor) => new MlMatrix(factor.toRows()));
  const ours = quickestMs(() => multiply(a, b, product));
  const peer = quickestMs(() => left.mmul(right));
  const difference = left.mmul(right).sub(product.toRows()).abs().max();
  const rate = (2 * SIZE ** 3) / ours / 1e6;
  return { ours, peer, note: `${rate.toFixed(0)} GFLOP/s; largest difference ${difference.toPrecision(1)}` };
}

export const rows: BenchRow[] = [
  {
    name: 'product',
    work: `Matrix product, ${SIZE}×${SIZE}`,
    peer: 'ml-matrix',
    target: 15,
    measure: () => workspace(measureProduct),
  },
];
