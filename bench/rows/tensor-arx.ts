import { essBulk, median, Random } from '@gosset/stats';
import { workspace } from '@gosset/tensor';
import { range } from '../../libs/models/src/forecasting';
import { buildDesign } from '../../libs/models/src/tensor-regression/data/design';
import { RegressionData } from '../../libs/models/src/tensor-regression/data/regression-data';
import { Sample } from '../../libs/models/src/tensor-regression/data/sample';
import type { Equation } from '../../libs/models/src/tensor-regression/estimation/equations/equation';
import { EquationSampler } from '../../libs/models/src/tensor-regression/estimation/equations/sampler';
import { tensorVar } from '../../libs/models/src/tensor-regression/generators/tensor-var';
import { specificationOf } from '../../libs/models/src/tensor-regression/models/var-arx';
import { equationParamsSchema } from '../../libs/models/src/tensor-regression/params';
import { runPeer } from '../peer';
import type { BenchRow, Measurement } from '../row';
import { quickestMs } from '../timing';

const PERIODS = 100;
/** The equations are independent, so a few of them show how well all mix. */
const TRACE = { traced: 5, warmup: 500, draws: 6000 };

/** For each equation, the draws of its noise variance, its global variance and its first coefficients. */
type Traces = number[][][];

function trace(equation: Equation, random: Random, noiseMoves: number): number[][] {
  const kept = range(TRACE.warmup + TRACE.draws).map(() => {
    workspace(() => equation.sweep(random, noiseMoves));
    return [equation.noiseVariance, equation.globalVariance, ...equation.coefficients.subarray(0, 8)];
  });
  return kept[0].map((_, quantity) => kept.slice(TRACE.warmup).map((draw) => draw[quantity]));
}

/** The median effective draws a sweep, of the coefficients, the noise and the global scale. */
function efficiencies(traces: Traces): number[] {
  return [
    [2, Infinity],
    [0, 1],
    [1, 2],
  ].map(
    ([from, to]) =>
      median(traces.flatMap((equation) => equation.slice(from, to)).map((draws) => essBulk([draws]))) /
      TRACE.draws,
  );
}

/** An effective draw is one of the slowest of the three kinds. */
function measure(size: number, unit: string, noiseMoves: number): Measurement {
  const random = Random.fromKey('horseshoe', size);
  const { series } = tensorVar.generate(
    tensorVar.params.parse({ scenario: 'block', size, length: PERIODS + 1 }),
    random,
    random,
  );
  const params = equationParamsSchema.parse({ prior: 'horseshoe', noiseMoves });
  const sample = new Sample(buildDesign(series, params, { wholeTensor: false }));
  const sampler = new EquationSampler(
    new RegressionData(sample),
    specificationOf(sample.design, params, false),
    random,
  );
  sampler.initialize();
  const traces = sampler.equations
    .slice(0, TRACE.traced)
    .map((equation) => trace(equation, random, noiseMoves));
  const ours = quickestMs(() => sampler.sweep());
  const peer = runPeer<{ ms: number; draws: Traces }>('horseshoe.py', {
    response: sample.response,
    regressors: sample.regressors[0],
    ...TRACE,
  });
  const [own, peers] = [efficiencies(traces), peer && efficiencies(peer.draws)];
  const sweeps = (rates: number[]): number => (unit === 'sweep' ? 1 : 1 / Math.min(...rates));
  if (!peer || !peers) return { ours: ours * sweeps(own), peer: undefined };
  const ratios = ['coefficients', 'noise', 'global scale'].map(
    (name, kind) => `${name} ${(own[kind] / peers[kind]).toFixed(1)}×`,
  );
  const note = `sweeps a second, against the peer's: ${(peer.ms / ours).toFixed(2)}×; effective draws a sweep: ${ratios.join(', ')}`;
  return { ours: ours * sweeps(own), peer: peer.ms * sweeps(peers), note };
}

export const rows: BenchRow[] = [
  { size: 5, unit: 'sweep', target: 5, noiseMoves: 0 },
  { size: 12, unit: 'effective draw', target: 2, noiseMoves: 2 },
].map(({ size, unit, target, noiseMoves }) => ({
  name: `arx-${2 * size * size}`,
  work: `\`arx\` ${unit} with the horseshoe prior, ${2 * size * size} cells, ${PERIODS} periods, \`noiseMoves: ${noiseMoves}\``,
  peer: 'NumPy, horseshoe.py',
  target,
  measure: () => workspace(() => measure(size, unit, noiseMoves)),
}));
