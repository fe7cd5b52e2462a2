// Each criterion takes the log-likelihood with one row per draw and one column per period.
import type { Matrix } from '@gosset/tensor';
import { logMeanExp, logSumExp, mean, sum, variance } from '../descriptive';
import { paretoSmooth } from './pareto-smoothing';

export interface Criterion {
  value: number;
  /** Each period's part of the value. */
  terms: Float64Array;
  /** From the spread of the terms, taken as independent. */
  standardError: number;
  effectiveParameters: number;
}

export interface LeaveOneOut extends Criterion {
  /** For each period. Above `paretoKLimit`, its term is unreliable. */
  paretoK: Float64Array;
}

function byPeriod(logLikelihood: Matrix, summary: (draws: Float64Array, period: number) => number): Float64Array {
  return new Float64Array(logLikelihood.columns).map((_, period) => summary(logLikelihood.column(period), period));
}

function criterion(terms: Float64Array, effectiveParameters: number): Criterion {
  return { value: sum(terms), terms, standardError: Math.sqrt(terms.length * variance(terms)), effectiveParameters };
}

/** The deviance information criterion, given each period's log-likelihood at a point estimate. Lower is better. */
export function dic(logLikelihood: Matrix, atEstimate: ArrayLike<number>): Criterion {
  if (atEstimate.length !== logLikelihood.columns) {
    throw new RangeError(`The draws cover ${logLikelihood.columns} periods, but the estimate ${atEstimate.length}`);
  }
  const means = byPeriod(logLikelihood, mean);
  return criterion(means.map((value, period) => 2 * atEstimate[period] - 4 * value), 2 * (sum(atEstimate) - sum(means)));
}

/** DIC₃ of Celeux, Forbes, Robert and Titterington (2006), whose estimate is the posterior mean density. */
export function dic3(logLikelihood: Matrix): Criterion {
  return dic(logLikelihood, byPeriod(logLikelihood, logMeanExp));
}

/** Watanabe's criterion on the deviance scale. Lower is better. */
export function waic(logLikelihood: Matrix): Criterion {
  const penalties = byPeriod(logLikelihood, variance);
  return criterion(byPeriod(logLikelihood, (draws, period) => 2 * (penalties[period] - logMeanExp(draws))), sum(penalties));
}

/**
 * The leave-one-out log predictive density, by Pareto-smoothed importance sampling. Higher is better.
 * `relativeEfficiency` is each period's effective sample size over the number of draws, 1 by default.
 */
export function psisLoo(logLikelihood: Matrix, relativeEfficiency?: ArrayLike<number>): LeaveOneOut {
  const paretoK = new Float64Array(logLikelihood.columns);
  const terms = byPeriod(logLikelihood, (draws, period) => {
    const smoothed = paretoSmooth(draws.map((value) => -value), relativeEfficiency?.[period] || 1);
    paretoK[period] = smoothed.paretoK;
    return logSumExp(smoothed.logWeights.map((weight, draw) => weight + draws[draw])) - logSumExp(smoothed.logWeights);
  });
  return { ...criterion(terms, sum(byPeriod(logLikelihood, logMeanExp)) - sum(terms)), paretoK };
}
