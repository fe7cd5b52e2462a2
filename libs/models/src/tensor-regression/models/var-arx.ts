import { cellCount, InputError } from '@gosset/data';
import type { ChainModel } from '../../contract';
import type { Design } from '../data/design';
import type { SavedChain } from '../estimation/chain';
import { denseCoefficients } from '../estimation/dense-coefficients';
import {
  autoregressionVariance,
  halfCauchyNoise,
  inverseGammaNoise,
  type NoisePrior,
} from '../estimation/equations/noise-priors';
import { shrinkagePrior } from '../estimation/equations/priors';
import { EquationSampler, type Specification } from '../estimation/equations/sampler';
import { maxNarrowRegressors } from '../estimation/equations/systems';
import { fullErrors, independentErrors } from '../estimation/error-forms';
import type { Regression } from '../estimation/regression';
import { type EquationParams, equationParamsSchema, type PriorName } from '../params';
import { defineRegressionModel } from './define';

/** The inverse gamma prior expects the other regressors to explain half of what a cell's own lag leaves. */
const UNEXPLAINED_SHARE = 0.5;

const USED_BY = {
  concentration: ['dirichlet-laplace', 'normal-gamma'],
  ridge: ['elastic-net'],
  fusion: ['fused-lasso'],
} satisfies Record<string, PriorName[]>;

/** A setting that the chosen prior ignores would otherwise pass for one that was tried. */
function checkEquationParams(params: EquationParams): void {
  const defaults = equationParamsSchema.parse({});
  for (const key of Object.keys(USED_BY) as (keyof typeof USED_BY)[]) {
    const priors: readonly PriorName[] = USED_BY[key];
    if (params[key] === defaults[key] || priors.includes(params.prior)) continue;
    throw new InputError(
      `the ${params.prior} prior has no ${key}; remove it, or set prior to ${priors.join(' or ')}`,
      key,
    );
  }
}

export function specificationOf(design: Design, params: EquationParams, recursive: boolean): Specification {
  const noise = (cell: number): NoisePrior =>
    params.noisePrior === 'half-cauchy'
      ? halfCauchyNoise(1)
      : inverseGammaNoise(UNEXPLAINED_SHARE * autoregressionVariance(design, cell));
  const { noiseMoves } = params;
  return { recursive, prior: shrinkagePrior(params), noise, noiseMoves, interceptVariance: 1e4 };
}

export function equationRegression(
  design: Design,
  specification: Specification,
): Regression<EquationSampler> {
  return {
    coefficients: denseCoefficients(design),
    errors: specification.recursive ? fullErrors(design) : independentErrors(design),
    densityFactors: design.cells.length,
    createSampler: (data, random) => new EquationSampler(data, specification, random),
  };
}

function defineEquationModel(
  name: string,
  description: string,
  recursive: boolean,
): ChainModel<typeof equationParamsSchema, SavedChain> {
  return defineRegressionModel({
    name,
    revision: 2,
    corrections: [
      {
        revision: 2,
        message: 'A covariate that never varied in the fitted periods returned its prior.',
        affects: ({ covariates }) => covariates !== undefined,
      },
    ],
    description,
    params: equationParamsSchema,
    wholeTensor: false,
    check: checkEquationParams,
    regression: (design, params) => equationRegression(design, specificationOf(design, params, recursive)),
    advice: (_design, { noisePrior }) => ({
      overfit:
        noisePrior === 'half-cauchy'
          ? 'With more regressors than periods the noise shrinks towards 0; set noisePrior to inverse-gamma to prevent that.'
          : undefined,
      rhat: 'Sparse priors mix more slowly than elastic-net and fused-lasso, most of all with more regressors than periods.',
    }),
    memoryEstimate(params, layout) {
      const [cells, periods] = [cellCount(layout), layout.periods.length];
      const regressors = 1 + cells * (params.lags + (params.covariates ? 1 : 0));
      const width = regressors + (recursive ? cells : 0);
      return {
        draw: cells * width,
        sampler:
          6 * cells * width + 2 * periods * width + 3 * Math.min(width, maxNarrowRegressors(periods)) ** 2,
      };
    },
  });
}

export const recursiveVar = defineEquationModel(
  'var',
  'A Bayesian vector autoregression of all cells with a shrinkage prior, fitted in recursive form, so its error covariance is full.',
  true,
);

export const arx = defineEquationModel(
  'arx',
  'A Bayesian regression of each cell on all lagged cells, with a shrinkage prior and independent errors.',
  false,
);
