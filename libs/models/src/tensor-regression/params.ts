import { dataBlockSchema } from '@gosset/data';
import { z } from 'zod';
import { cellSelectionSchema, shockSchema } from '../forecasting';

const path = z.array(z.number().nullable()).min(1).optional();

const conditionSchema = z.strictObject({
  cells: cellSelectionSchema,
  values: path.describe(
    'The path from the first period ahead, in the units after the transforms. Null leaves a period free.',
  ),
  levels: path.describe("In place of `values`: the path in the file's own units."),
});

/** The parameters that `art`, `var` and `arx` share. Each extends this schema. */
export const regressionParamsSchema = z.strictObject({
  lags: z.int().min(0).max(100).default(1).describe('The number of lags of the response.'),
  presample: z
    .int()
    .min(0)
    .optional()
    .describe('Leading periods that are not scored, `lags` by default. Candidates must share it.'),
  intercept: z.boolean().default(true).describe('Whether each cell has an intercept.'),
  covariates: dataBlockSchema
    .optional()
    .describe('A second data block, matched by period, whose current values are regressors.'),
  futureCovariates: z
    .enum(['mean', 'given'])
    .default('mean')
    .describe('Forecasts hold the covariates at their mean, or take their later periods as a scenario.'),
  volatility: z
    .enum(['constant', 'common'])
    .default('constant')
    .describe(
      'With `common`, one volatility for each period scales all the errors. It drifts, and jumps in a crisis.',
    ),
  chains: z.int().min(1).max(64).default(4).describe('The number of Markov chains.'),
  warmup: z.int().min(0).max(100_000_000).default(1000).describe('Sweeps that each chain discards.'),
  draws: z.int().min(10).max(10_000_000).default(1000).describe('Draws that each chain keeps.'),
  thin: z.int().min(1).max(100_000).default(1).describe('Sweeps for each draw kept.'),
  holdout: z
    .int()
    .min(0)
    .default(0)
    .describe('Last periods that the fit does not see, scored one step ahead.'),
  horizon: z
    .int()
    .min(0)
    .max(400)
    .default(8)
    .describe('Periods ahead for forecasts, impulse responses and variance decompositions.'),
  shocks: z
    .array(shockSchema)
    .max(200)
    .optional()
    .describe('The shocks to trace. By default each cell in turn, or only the first if there are over 30.'),
  conditions: z
    .array(conditionSchema)
    .max(200)
    .optional()
    .describe('Future paths of some cells. The forecasts of all cells are then conditional on them.'),
});

export type RegressionParams = z.output<typeof regressionParamsSchema>;

export function presampleOf(params: RegressionParams): number {
  return params.presample ?? params.lags;
}

const positive = z.number().positive();

const maskSchema = z.strictObject({
  term: z
    .string()
    .default('lags')
    .describe('`lags` for all of them, or one of `lag1`, `lag2`, … and `covariates`.'),
  response: cellSelectionSchema
    .optional()
    .describe('The cells that are explained, chosen as in `shocks`. All by default.'),
  regressor: cellSelectionSchema.optional().describe('The lagged cells or the covariates. All by default.'),
  across: z
    .string()
    .optional()
    .describe('A mode. Only the effects between different labels of it are fixed at zero.'),
});

export const artParamsSchema = regressionParamsSchema.extend({
  rank: z.int().min(1).max(100).default(2).describe('The PARAFAC rank R of each coefficient tensor.'),
  parametrization: z
    .enum(['vectorized', 'contracted'])
    .default('vectorized')
    .describe('The input side of a coefficient tensor: one long marginal, or one marginal for each mode.'),
  ownLags: z
    .boolean()
    .default(false)
    .describe('Gives each cell one more coefficient, at each lag, on its own past.'),
  covariance: z
    .enum(['kronecker', 'full'])
    .default('kronecker')
    .describe(
      'The error covariance: a Kronecker product of one matrix for each mode, or one unrestricted matrix.',
    ),
  errorCorrection: z
    .boolean()
    .default(false)
    .describe(
      'Regresses the differences on the lagged levels, with `rank` as the cointegration rank. Give it data in levels.',
    ),
  mask: z.array(maskSchema).min(1).max(1000).optional().describe('Coefficients that are fixed at zero.'),
  init: z
    .enum(['als', 'annealing'])
    .default('als')
    .describe("Starts from jittered alternating least squares, or from the paper's annealing."),
  alpha: positive.optional().describe('The Dirichlet concentration α of the components; 1/R by default.'),
  aLambda: positive.default(3).describe('The shape of the gamma prior of each local rate λ.'),
  bLambda: positive.optional().describe('Its rate; aLambda^(1/2J) by default, where J counts the marginals.'),
  nu: z
    .array(positive)
    .optional()
    .describe("Each mode's inverse Wishart degrees of freedom ν; the mode's size plus 2 by default."),
  psi: z
    .array(z.array(z.array(z.number())))
    .optional()
    .describe("Each mode's inverse Wishart scale Ψ, as a list of rows; the identity by default."),
  aGamma: positive.default(1).describe('The shape of the gamma prior of γ, which multiplies every Ψ.'),
  bGamma: positive.default(1).describe('Its rate.'),
  interceptVariance: positive
    .default(100)
    .describe(
      'The prior covariance of the intercept of the centred data, as a multiple of the error covariance.',
    ),
});

export type ArtParams = z.output<typeof artParamsSchema>;

export const PRIOR_NAMES = [
  'dirichlet-laplace',
  'horseshoe',
  'normal-gamma',
  'elastic-net',
  'fused-lasso',
] as const;
export type PriorName = (typeof PRIOR_NAMES)[number];

export const equationParamsSchema = regressionParamsSchema.extend({
  prior: z
    .enum(PRIOR_NAMES)
    .default('horseshoe')
    .describe('The shrinkage prior. Each equation learns its own overall scale.'),
  noisePrior: z
    .enum(['half-cauchy', 'inverse-gamma'])
    .default('half-cauchy')
    .describe(
      "With `inverse-gamma`, each equation's noise cannot shrink towards 0. Use it with more regressors than periods.",
    ),
  noiseMoves: z
    .int()
    .min(0)
    .max(20)
    .default(0)
    .describe(
      "Extra steps in each sweep that move an equation's noise together with its overall scale. The posterior is the same. With more regressors than periods, 2 mixes about twice as well.",
    ),
  concentration: z
    .number()
    .min(0.001)
    .max(1000)
    .default(0.5)
    .describe(
      'For `dirichlet-laplace` and `normal-gamma`, the gamma shape of the local scales. Smaller is sparser.',
    ),
  ridge: z
    .number()
    .min(0)
    .max(1e6)
    .default(1)
    .describe('For `elastic-net`, the weight of the squared penalty beside the absolute one.'),
  fusion: z
    .number()
    .min(0.001)
    .max(10_000)
    .default(1)
    .describe(
      "For `fused-lasso`, the weight of the penalty on neighbouring coefficients' differences beside that on their sizes.",
    ),
});

export type EquationParams = z.output<typeof equationParamsSchema>;
