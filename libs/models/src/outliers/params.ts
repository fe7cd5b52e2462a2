import { z } from 'zod';

const matrix = z.array(z.array(z.number()).min(1)).min(1);
const probability = z.number().gt(0).lt(1);

export const bayesFactorParams = z.strictObject({
  window: z
    .union([z.int().min(1), z.literal('expanding')])
    .default(60)
    .describe(
      'The number of earlier periods that each period is compared with. Testing starts when the window is ' +
        'full. An expanding window starts as soon as it can be fitted.',
    ),
  covariance: z
    .enum(['estimated', 'known', 'inverse-wishart'])
    .default('estimated')
    .describe(
      'Both covariances are fitted on each window (estimated) or given (known), or the column covariance has ' +
        'a conjugate prior (inverse-wishart).',
    ),
  rowCovariance: matrix
    .optional()
    .describe("Σ as a list of rows, for known and inverse-wishart. By default the generator's own."),
  columnCovariance: matrix
    .optional()
    .describe("V as a list of rows, for known. By default the generator's own."),
  priorStrength: z
    .number()
    .min(0)
    .max(1e9)
    .default(0)
    .describe('φ: how many periods the prior mean is worth. 0 is a flat prior.'),
  priorMean: z
    .union([z.number(), matrix])
    .default(0)
    .describe('The prior mean: one number for all cells, or a list of rows.'),
  priorScale: matrix
    .optional()
    .describe(
      "Ψ as a list of rows, for inverse-wishart. By default a diagonal of the window's column variances " +
        'after whitening by Σ.',
    ),
  priorDof: z
    .number()
    .positive()
    .max(1e7)
    .optional()
    .describe('m, for inverse-wishart. It must exceed 2n for n columns, and is 2n + 3 by default.'),
  discount: z
    .union([probability, z.literal('calibrated')])
    .default('calibrated')
    .describe('α: the power to which an outlier raises the posterior. calibrated chooses it to reach power.'),
  size: z
    .number()
    .min(1e-12)
    .max(0.5)
    .default(0.01)
    .describe('The probability that a clean period is called an outlier.'),
  power: probability
    .default(0.8)
    .describe('The probability of rejecting under the alternative, to which the discount is calibrated.'),
  excludeOutliers: z.boolean().default(false).describe('Leaves periods with an alarm out of later windows.'),
});

export type BayesFactorParams = z.output<typeof bayesFactorParams>;
