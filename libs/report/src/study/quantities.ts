import type { Analysis, Keys, Measure } from '@gosset/experiment';
import { groupBy } from '../collections';
import { inWords } from '../format';

/** The standard normal's 97.5% quantile. */
const z95 = 1.959964;

/** The ends of a normal 95% interval, or none without a standard error. */
export function interval95(value: number | null, error: number | null): { lower?: number; upper?: number } {
  return value !== null && error ? { lower: value - z95 * error, upper: value + z95 * error } : {};
}

export interface Reading {
  readonly cell: number;
  readonly group: number;
  readonly keys: Keys;
  readonly value: number;
  /** The Monte Carlo standard error, where there are replications to give one. */
  readonly error: number | null;
}

/** Something that a study measured in each cell: a metric's mean, or a performance measure. */
export interface Quantity {
  readonly id: string;
  readonly label: string;
  readonly description: string;
  readonly better?: 'lower' | 'higher';
  readonly headline: boolean;
  /** The value that a sound method would give. */
  readonly target?: number;
  readonly readings: readonly Reading[];
}

export const measures: Record<Measure, Pick<Quantity, 'label' | 'description' | 'better' | 'target'>> = {
  bias: { label: 'Bias', description: 'The mean of the estimate less the truth.', target: 0 },
  empiricalSe: {
    label: 'Empirical SE',
    description: "The standard deviation of the estimate's errors.",
    better: 'lower',
  },
  modelSe: {
    label: 'Model SE',
    description: 'The root mean square of the standard errors that the model gave.',
  },
  rmse: { label: 'RMSE', description: 'The root mean squared error.', better: 'lower' },
  coverage: {
    label: 'Coverage',
    description: 'The share of 95% intervals that hold the truth.',
    target: 0.95,
  },
  rejectionRate: {
    label: 'Rejection rate',
    description: 'The share of replications in which the test rejected.',
  },
};

/** The metric that ranks comes first, then the other headline ones. */
export function quantitiesOf(analysis: Analysis): Quantity[] {
  const ranking = analysis.comparison?.metric;
  const precedence = ({ id, headline }: Quantity): number => (id === ranking ? 0 : headline ? 1 : 2);
  return [...metricQuantities(analysis), ...performanceQuantities(analysis)]
    .filter(({ readings }) => readings.length)
    .sort((a, b) => precedence(a) - precedence(b));
}

function metricQuantities({ summary, metrics, comparison }: Analysis): Quantity[] {
  const rows = groupBy(summary, ({ metric }) => metric);
  return metrics.map(({ name, label, description, better, headline }) => ({
    id: name,
    label: label ?? inWords(name),
    description: description.replaceAll('`', ''),
    better,
    headline: headline === true || name === comparison?.metric,
    readings: (rows.get(name) ?? []).flatMap(({ cell, group, keys, mean, mcse }) =>
      mean === null ? [] : { cell, group, keys, value: mean, error: mcse },
    ),
  }));
}

function performanceQuantities({ performance }: Analysis): Quantity[] {
  if (!performance.some(({ n }) => n > 1)) return [];
  return [...groupBy(performance, ({ measure, estimand }) => `${estimand}:${measure}`)].map(([id, rows]) => {
    const { measure, estimand } = rows[0];
    return {
      ...measures[measure],
      id,
      label: `${measures[measure].label} for ${estimand}`,
      headline: estimand === performance[0].estimand && (measure === 'bias' || measure === 'coverage'),
      readings: rows.flatMap(({ cell, group, keys, value, mcse }) =>
        value === null ? [] : { cell, group, keys, value, error: mcse },
      ),
    };
  });
}

/** What a caption says of a quantity. */
export function explain({ description, better }: Quantity): string {
  const sentence = /[.!?]$/.test(description) || !description ? description : `${description}.`;
  return better ? `${sentence} ${inWords(better)} is better.` : sentence;
}
