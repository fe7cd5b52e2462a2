import { Registry } from '@gosset/experiment';
import { fitPpca, sEstimate } from '@gosset/models/ppca';
import { Random } from '@gosset/stats';
import { dot, logDeterminantSpd, Matrix, multiplyAtB, transpose } from '@gosset/tensor';
import { runPeer } from '../peer';
import type { BenchRow, Measurement } from '../row';
import { quickestMs } from '../timing';

const [ROWS, COLUMNS, COMPONENTS, BREAKDOWN] = [500, 20, 3, 0.3];

function simulate(params: object): Matrix {
  const generator = new Registry().generator('factor-model');
  const random = Random.fromKey('bench', 'ppca');
  const { series } = generator.generate(
    generator.params.parse({ rows: ROWS, columns: COLUMNS, ...params }),
    random,
    random,
  );
  return transpose(Matrix.wrap(series.values, COLUMNS, ROWS));
}

function measurePpca(): Measurement {
  const data = simulate({ components: COMPONENTS, missing: 0.2 });
  const fit = fitPpca(data, { components: COMPONENTS });
  const ours = quickestMs(() => fitPpca(data, { components: COMPONENTS }), { runMs: 500 });
  const peer = runPeer<{ ms: number; loadings: number[][] }>('ppca.R', { data, components: COMPONENTS });
  if (!peer) return { ours, peer };
  const cosines = multiplyAtB(fit.loadings, Matrix.fromRows(peer.loadings)).data;
  const gap = 2 * (COMPONENTS - dot(cosines, cosines));
  return {
    ours,
    peer: peer.ms,
    note: `${fit.iterations} EM steps; squared distance between the subspaces ${gap.toPrecision(1)}`,
  };
}

function measureSEstimate(): Measurement {
  const data = simulate({ perturbed: 0.2, perturbationShape: 'spherical', perturbationScale: 3 });
  const { scatter } = sEstimate(data, { breakdown: BREAKDOWN });
  const ours = quickestMs(() => sEstimate(data, { breakdown: BREAKDOWN }));
  const peer = runPeer<{ ms: number; logDeterminant: number }>('s_estimator.R', {
    data,
    breakdown: BREAKDOWN,
  });
  if (!peer) return { ours, peer };
  const gap = logDeterminantSpd(scatter) - peer.logDeterminant;
  return { ours, peer: peer.ms, note: `log determinant less the peer's ${gap.toPrecision(1)}` };
}

export const rows: BenchRow[] = [
  {
    name: 'ppca',
    work: `Gaussian PPCA, ${ROWS}×${COLUMNS}, ${COMPONENTS} components, 20% missing`,
    peer: 'pcaMethods ppca',
    target: 10,
    measure: measurePpca,
  },
  {
    name: 's-estimator',
    work: `S-estimator, ${ROWS}×${COLUMNS}, breakdown ${BREAKDOWN}`,
    peer: 'rrcov CovSest',
    target: 10,
    measure: measureSEstimate,
  },
];
