import { type Series, seriesCsv, shapeOf } from '@gosset/data';
import { runExperiment } from '@gosset/experiment';
import { renderReport } from '@gosset/report';
import { essBulk, mean, Random } from '@gosset/stats';
import { dot, Matrix, vector, workspace } from '@gosset/tensor';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildDesign } from '../../libs/models/src/tensor-regression/data/design';
import { RegressionData } from '../../libs/models/src/tensor-regression/data/regression-data';
import { Sample } from '../../libs/models/src/tensor-regression/data/sample';
import { residualsOf } from '../../libs/models/src/tensor-regression/estimation/likelihood';
import type { Regression, Sampler } from '../../libs/models/src/tensor-regression/estimation/regression';
import { tensorVar } from '../../libs/models/src/tensor-regression/generators/tensor-var';
import { artRegression } from '../../libs/models/src/tensor-regression/models/art';
import { artParamsSchema } from '../../libs/models/src/tensor-regression/params';
import { runPeer } from '../peer';
import { repeated } from '../platform/clock';
import type { BenchRow, Measurement } from '../row';
import { cpuMs, quickestMs } from '../timing';

const RUN = { warmup: 500, draws: 2000 };

interface Prepared {
  readonly sample: Sample;
  readonly regression: Regression;
  readonly sampler: Sampler;
}

function simulated(size: number, periods: number): Series {
  const random = Random.fromKey('art sweep');
  return tensorVar.generate(tensorVar.params.parse({ size, length: periods + 1 }), random, random).series;
}

function samplerFor(size: number, periods: number, rank: number, intercept: boolean): Prepared {
  const [series, random] = [simulated(size, periods), Random.fromKey('art chain')];
  const params = artParamsSchema.parse({ rank, intercept });
  const sample = new Sample(buildDesign(series, params, { wholeTensor: true }));
  const regression = artRegression(sample.design, params);
  const sampler = regression.createSampler(new RegressionData(sample), random);
  sampler.initialize();
  return { sample, regression, sampler };
}

function sweepMs(sampler: Sampler): number {
  return quickestMs(() => workspace(() => sampler.sweep()));
}

/** Both samplers take the same Gibbs steps. The trace of the mean squared residual shows that they agree and mix alike. */
function measureSweep(size: number, periods: number, rank: number): Measurement {
  const { sample, regression, sampler } = samplerFor(size, periods, rank, false);
  const [coefficients, covariances] = [vector(regression.coefficients.size), vector(regression.errors.size)];
  const meanSquare = (): number => {
    sampler.sweep();
    sampler.write(coefficients, covariances);
    const { data } = residualsOf(sample, regression.coefficients.read(coefficients), 1, periods + 1);
    return dot(data, data) / data.length;
  };
  const squares = Array.from({ length: RUN.warmup + RUN.draws }, () => workspace(meanSquare)).slice(
    RUN.warmup,
  );
  const ours = sweepMs(sampler);
  const values = Array.from({ length: periods + 1 }, (_, t) => sample.values.column(t));
  const input = { values: Matrix.fromRows(values), shape: shapeOf(sample.design.layout), rank, ...RUN };
  const peer = runPeer<{ ms: number; squares: number[] }>('art_sweep.py', input);
  const describe = (trace: number[]): string =>
    `${mean(trace).toFixed(3)} (ESS ${essBulk([trace]).toFixed(0)})`;
  const note =
    peer &&
    `mean squared residual over ${RUN.draws} sweeps: ${describe(squares)} against ${describe(peer.squares)}`;
  return { ours, peer: peer?.ms, note };
}

async function wholeFitMs(directory: string): Promise<number> {
  const start = cpuMs();
  const methods = [{ model: 'art', params: { rank: 5, warmup: 2000, draws: 2000 } }];
  const run = await runExperiment(
    { data: { file: 'tensor.csv', shape: [10, 10, 2] }, methods },
    { directory },
  );
  if (run.analysis.tables.length === 0) throw new Error(`The fit failed: ${await run.resultsCsv()}`);
  for (const table of run.analysis.tables) await run.tableCsv(table);
  renderReport(run.analysis);
  return cpuMs() - start;
}

/** The sampling is the bare sweeps alone. The whole adds the starts, the recording of draws, and every output. */
async function measureWholeFit(): Promise<Measurement> {
  const directory = mkdtempSync(join(tmpdir(), 'gosset-bench-'));
  writeFileSync(join(directory, 'tensor.csv'), [...seriesCsv(simulated(10, 13))].join(''));
  const times = await repeated(3, () => wholeFitMs(directory)).finally(() =>
    rmSync(directory, { recursive: true }),
  );
  const ours = Math.min(...times);
  const sampling = 4 * 4000 * workspace(() => sweepMs(samplerFor(10, 13, 5, true).sampler));
  return { ours, peer: sampling, note: `the whole takes ${(ours / sampling).toFixed(1)} times its sampling` };
}

export const rows: BenchRow[] = [
  {
    name: 'art-short',
    work: 'ART sweep, 10×10×2, 13 periods, rank 5',
    peer: 'NumPy (art.py)',
    target: 10,
    measure: () => workspace(() => measureSweep(10, 13, 5)),
  },
  {
    name: 'art-long',
    work: 'ART sweep, 12×12×2, 100 periods, rank 2',
    peer: 'NumPy (art.py)',
    target: 5,
    rounds: 3,
    measure: () => workspace(() => measureSweep(12, 100, 2)),
  },
  {
    name: 'art-whole',
    work: 'A whole ART fit with its files and report, 10×10×2, 13 periods, rank 5, four chains of 4,000 sweeps',
    peer: 'its own sampling',
    target: 0.333,
    measure: measureWholeFit,
  },
];
