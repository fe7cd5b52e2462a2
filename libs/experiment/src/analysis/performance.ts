import type { Cell } from '../plan/plan';
import type { Outcome } from '../run/outcome';
import type { IntervalSample, Measure, PerformanceRow } from './analysis';
import { figure, rowOf } from './figures';
import { addToMoments, mcseOf, noMoments, standardDeviation, type Moments } from './moments';

type KnownEstimate = NonNullable<Outcome['estimates']>[string];

const normalQuantile975 = 1.959963984540054;
const mostIntervals = 500;

/** The performance measures of Morris, White and Crowther (2019), Table 6, for one estimand in one cell. */
export class PerformanceTally {
  private readonly errors = noMoments();
  private readonly squaredErrors = noMoments();
  private readonly variances = noMoments();
  private readonly covered = { n: 0, hits: 0 };
  private readonly rejected = { n: 0, hits: 0 };
  private readonly intervals: IntervalSample['intervals'][number][] = [];

  constructor(
    private readonly cell: Cell,
    private readonly estimand: string,
  ) {}

  add(estimate: KnownEstimate): void {
    const { value, truth, standardError = NaN } = estimate;
    const { lower = value - normalQuantile975 * standardError } = estimate;
    const { upper = value + normalQuantile975 * standardError } = estimate;
    const error = value - truth;
    if (!Number.isFinite(error)) return;
    addToMoments(this.errors, error);
    addToMoments(this.squaredErrors, error ** 2);
    if (Number.isFinite(standardError)) addToMoments(this.variances, standardError ** 2);
    const hasInterval = lower <= upper;
    const rejected = estimate.rejected ?? (hasInterval ? lower > 0 || upper < 0 : undefined);
    if (rejected !== undefined) count(this.rejected, rejected);
    if (hasInterval) count(this.covered, lower <= truth && truth <= upper);
    if (Number.isFinite(upper - lower) && this.intervals.length < mostIntervals) {
      this.intervals.push({ error, lower: lower - truth, upper: upper - truth });
    }
  }

  rows(): PerformanceRow[] {
    const { errors } = this;
    // Errors rather than estimates, so that a truth drawn anew in each replication adds no spread.
    const spread = standardDeviation(errors);
    const measures: Record<Measure, Measured> = {
      bias: { n: errors.n, value: errors.mean, mcse: mcseOf(errors) },
      empiricalSe: { n: errors.n, value: spread, mcse: spread / Math.sqrt(2 * (errors.n - 1)) },
      modelSe: rootOfMean(this.variances),
      rmse: rootOfMean(this.squaredErrors),
      coverage: share(this.covered),
      rejectionRate: share(this.rejected),
    };
    return Object.entries(measures)
      .filter(([, { n }]) => n > 0)
      .map(([measure, { n, value, mcse }]) => ({
        ...rowOf(this.cell),
        estimand: this.estimand,
        measure: measure as Measure,
        n,
        value: figure(value),
        mcse: figure(mcse),
      }));
  }

  intervalSamples(): IntervalSample[] {
    const { estimand, intervals } = this;
    return intervals.length > 0 ? [{ ...rowOf(this.cell), estimand, intervals }] : [];
  }
}

interface Measured {
  readonly n: number;
  readonly value: number;
  readonly mcse: number;
}

interface Counts {
  n: number;
  hits: number;
}

function count(counts: Counts, isHit: boolean): void {
  counts.n++;
  if (isHit) counts.hits++;
}

function share({ n, hits }: Counts): Measured {
  const value = hits / n;
  return { n, value, mcse: Math.sqrt((value * (1 - value)) / n) };
}

/** The error is by the delta method. */
function rootOfMean(moments: Moments): Measured {
  const value = Math.sqrt(moments.mean);
  return { n: moments.n, value, mcse: mcseOf(moments) / (2 * value) };
}
