import { prepareSeries } from '@gosset/data';
import { readSeries } from '@gosset/data/read';
import { Registry } from '@gosset/experiment';
import { fitNelsonSiegel } from '@gosset/models/yield-curve';
import { Random } from '@gosset/stats';
import { Matrix, transpose } from '@gosset/tensor';
import { readFile } from 'node:fs/promises';
import { runPeer } from '../peer';
import type { BenchRow, Measurement } from '../row';
import { quickestMs } from '../timing';

const maturities = [3, 6, 9, 12, 15, 18, 21, 24, 30, 36, 48, 60, 72, 84, 96, 108, 120];

/** Diebold and Li's yields from 1972 on, or a simulation of the same size. */
async function yieldValues(path: string | undefined): Promise<Float64Array> {
  if (path !== undefined) {
    const { series } = await readSeries(await readFile(path), { values: maturities });
    return prepareSeries(series, { from: 1972 }).values;
  }
  const generator = new Registry().generator('yield-curve');
  const random = Random.fromKey('nelson-siegel');
  return generator.generate(generator.params.parse({ periods: 348, maturities }), random, random).series
    .values;
}

async function measure(path: string | undefined): Promise<Measurement> {
  const values = await yieldValues(path);
  const yields = transpose(Matrix.wrap(values, maturities.length, values.length / maturities.length));
  const fit = (): number =>
    fitNelsonSiegel(yields, { maturities, transition: 'full', stateNoise: 'full' }).logLikelihood;
  const ours = quickestMs(fit, { runMs: 600 });
  const peer = runPeer<{ ms: number; logLikelihood: number }>('nelson_siegel.py', { yields, maturities });
  const optima = [fit(), ...(peer ? [peer.logLikelihood] : [])]
    .map((each) => each.toFixed(4))
    .join(' against ');
  const source = path === undefined ? 'simulated (give --data diebold-li=PATH); ' : '';
  return {
    ours,
    peer: peer?.ms,
    note: `${source}log-likelihood ${optima}; ours has all its starts and standard errors`,
  };
}

export const rows: BenchRow[] = [
  {
    name: 'nelson-siegel',
    work: 'Full Nelson-Siegel fit, 348 months × 17 maturities',
    peer: 'statsmodels',
    target: 30,
    measure: (data) => measure(data['diebold-li']),
  },
];
