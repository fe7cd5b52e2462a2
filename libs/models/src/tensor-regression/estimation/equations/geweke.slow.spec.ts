import { normalQuantile, Random } from '@gosset/stats';
import { equationRegression, specificationOf } from '../../models/var-arx';
import { type EquationParams, equationParamsSchema } from '../../params';
import { gewekeScores, smallDesign } from '../../testing/geweke';
import { halfCauchyNoise, inverseGammaNoise } from './noise-priors';
import type { EquationSampler } from './sampler';

// Tighter than the models' own, so that simulated series seldom explode.
const NOISE_SCALE = 0.15;
const INTERCEPT_VARIANCE = 0.5;

const cauchy = (random: Random) => random.normal() / random.normal();
const laplace = (random: Random) => random.exponential() - random.exponential();

/** Draws b from each prior's definition, by other means than the sampler's. */
function drawShrunk(
  { prior, concentration, ridge, fusion }: EquationParams,
  precisions: Float64Array,
  random: Random,
) {
  const gamma = () => random.gamma(concentration) / concentration;
  const b = new Float64Array(precisions.length);
  for (let j = 0; j < b.length; j++) {
    if (prior === 'horseshoe') {
      precisions[j] = cauchy(random) ** 2;
      b[j] = random.normal() / Math.sqrt(precisions[j]);
    } else if (prior === 'normal-gamma') b[j] = random.normal() * Math.sqrt(gamma());
    else if (prior === 'dirichlet-laplace') b[j] = laplace(random) * gamma();
    else if (prior === 'elastic-net') {
      const value = laplace(random);
      b[j] = value * Math.sqrt(1 + ridge);
      if (random.exponential() < (ridge * value * value) / 2) j--;
    } else {
      const rate = (1 + fusion) ** (-2 / 3);
      b[j] = laplace(random) / rate;
      if (j > 0 && random.exponential() < rate * fusion * Math.abs(b[j] - b[j - 1])) j = -1;
    }
  }
  return b;
}

/** The largest z-score, over the bound that a correct sampler passes once in a thousand seeds. */
function misfit(model: string, given: object, sampled: object = {}) {
  const params = equationParamsSchema.parse(given);
  const design = smallDesign(params, false);
  const specification = specificationOf(design, { ...params, ...sampled }, model === 'var');
  const isCauchy = params.noisePrior === 'half-cauchy';
  const scores = gewekeScores<EquationSampler>(
    {
      design,
      params,
      regression: equationRegression(design, {
        ...specification,
        noise: () => (isCauchy ? halfCauchyNoise(NOISE_SCALE) : inverseGammaNoise(NOISE_SCALE ** 2)),
        interceptVariance: INTERCEPT_VARIANCE,
      }),
      drawPrior(sampler, random) {
        for (const equation of sampler.equations) {
          const b = drawShrunk(params, equation.scales.precisions, random);
          const intercept = params.intercept ? Math.sqrt(INTERCEPT_VARIANCE) * random.normal() : 0;
          const noise = isCauchy ? cauchy(random) ** 2 : 3 / random.gamma(3);
          equation.start(NOISE_SCALE ** 2 * noise, cauchy(random) ** 2 / b.length, intercept, b);
        }
      },
      statistics: ({ equations }) =>
        equations.flatMap(({ globalVariance, noiseVariance, coefficients }) => {
          const [first, second] = coefficients.map(
            (value) => value / Math.sqrt(globalVariance * noiseVariance),
          );
          return [globalVariance, first, first - second];
        }),
      chains: 200,
      steps: 10,
    },
    Random.fromKey('geweke'),
  );
  return Math.max(...scores.map(Math.abs)) / -normalQuantile(0.0005 / scores.length);
}

describe("Geweke's joint-distribution test, with covariates and gaps", () => {
  // With a presample of 2, the equations of `var` have 5 to 7 regressors for 4 periods and use both systems.
  it.each([
    ['var', { prior: 'dirichlet-laplace', presample: 2 }],
    ['var', { prior: 'horseshoe', presample: 2 }],
    ['var', { prior: 'normal-gamma', presample: 2, concentration: 0.3 }],
    ['arx', { prior: 'elastic-net', ridge: 2, noisePrior: 'inverse-gamma' }],
    ['arx', { prior: 'fused-lasso', intercept: false }],
    ['arx', { prior: 'fused-lasso', lags: 2, fusion: 0.8 }],
    ['arx', { prior: 'normal-gamma', lags: 2 }],
    ['var', { prior: 'horseshoe', presample: 2, noiseMoves: 3 }],
    ['arx', { prior: 'elastic-net', noisePrior: 'inverse-gamma', noiseMoves: 3 }],
    ['var', { prior: 'horseshoe', volatility: 'common' }],
  ])('passes for %s with %j', (model, params) => {
    expect(misfit(model, params)).toBeLessThan(1);
  });

  it('fails when the sampler has another prior', () => {
    expect(misfit('arx', { prior: 'normal-gamma' }, { concentration: 1 })).toBeGreaterThan(1);
  });
});
