import type { Alarm, Chart, Row } from '@gosset/models';
import type { Cell, Keys, Plan } from '../plan/plan';
import type { Measure, Spec } from '../spec/schema';

/** A number that cannot be computed is null, so that an analysis survives JSON. */
export type Figure = number | null;

export function figure(value: number): Figure {
  return Number.isFinite(value) ? value : null;
}

export interface CellRow {
  readonly cell: number;
  readonly group: number;
  readonly keys: Keys;
}

export function rowOf({ index, group, keys }: Cell): CellRow {
  return { cell: index, group, keys };
}

export interface SummaryRow extends CellRow {
  readonly metric: string;
  /** The replications that gave this metric a value. */
  readonly n: number;
  readonly failed: number;
  readonly mean: Figure;
  readonly mcse: Figure;
  readonly median: Figure;
  readonly q025: Figure;
  readonly q975: Figure;
}

export interface ComparisonRow extends CellRow {
  /** Null for a candidate with no value. */
  readonly rank: Figure;
  readonly value: Figure;
  /** The Monte Carlo error of `value`. */
  readonly valueSe?: Figure;
  /** `value` less the leader's. Where there is a target, it is of their distances from that. */
  readonly difference: Figure;
  readonly differenceSe: Figure;
  readonly winShare: Figure;
}

export interface Comparison {
  readonly metric: string;
  readonly better: 'lower' | 'higher';
  /** Where given, the value nearest to it is the best. */
  readonly target?: number;
  /** In a backtest, whose rows are keyed by `horizon` and the method. Otherwise they are those of the analysis. */
  readonly keyColumns?: readonly string[];
  readonly rows: readonly ComparisonRow[];
}

/** A performance measure of Morris, White and Crowther (2019). */
export interface PerformanceRow extends CellRow {
  readonly estimand: string;
  readonly measure: Measure;
  readonly n: number;
  readonly value: Figure;
  readonly mcse: Figure;
}

/** The intervals of a cell's first replications, each less its truth, for a zip plot. */
export interface IntervalSample extends CellRow {
  readonly estimand: string;
  readonly intervals: readonly { readonly error: number; readonly lower: number; readonly upper: number }[];
}

/** Warnings of one code, or failures with one message. */
export interface Notice {
  readonly code: string;
  /** The first one's message. */
  readonly message: string;
  /** The replications that it concerns, and the cells that those are in. */
  readonly count: number;
  readonly cells: number;
  /** The one criterion that it makes unreliable, where the experiment does not rank by that. */
  readonly unusedCriterion?: string;
  /** The first few places where it arose. */
  readonly examples: readonly { readonly cell: number; readonly keys: Keys; readonly replication: number }[];
}

/** What a model had to show for one fit. */
export interface FeaturedFit extends CellRow {
  readonly replication: number;
  readonly finding?: string;
  readonly highlights?: readonly Row[];
  readonly charts: readonly Chart[];
}

/** One candidate's scores at one horizon, for one cell of the data or for all. */
export interface ForecastScores {
  /** The method's keys. */
  readonly keys: Keys;
  readonly horizon: number;
  /** The origins that were scored. */
  readonly n: number;
  readonly rmse: Figure;
  readonly mae: Figure;
  readonly crps: Figure;
  readonly coverage: Figure;
  /** Against the first method. */
  readonly relativeRmse: Figure;
}

export interface BacktestRow extends ForecastScores {
  readonly logScore: Figure;
  readonly dmPValue: Figure;
  readonly mcsPValue: Figure;
  /** Whether the Diebold-Mariano test tells it from the first method at the spec's level, and can be trusted to. */
  readonly isClear: boolean;
  /** Its squared error less the first method's, averaged over cells and summed up to each scored period. */
  readonly cumulatedLoss: readonly number[];
  /** The share of outcomes in the central interval of each of the backtest's `nominalLevels`. Empty without any. */
  readonly calibration: readonly number[];
}

export interface Backtest {
  /** Those of the methods. */
  readonly keyColumns: readonly string[];
  readonly origins: number;
  /** Each horizon with the periods whose forecasts were scored. */
  readonly horizons: readonly { readonly horizon: number; readonly periods: readonly string[] }[];
  readonly nominalLevels: readonly number[];
  /** Candidate after candidate. The first is the benchmark. */
  readonly rows: readonly BacktestRow[];
  readonly byCell: readonly (ForecastScores & { readonly cell: string })[];
}

/** All that the terminal, the report and the web app show of an experiment, finished or not. Plain JSON. */
export interface Analysis extends Pick<Plan, 'keyColumns' | 'metrics' | 'notes'> {
  readonly spec: Spec;
  /** The main result in a sentence. */
  readonly finding: string;
  readonly counts: { readonly cells: number; readonly replications: number; readonly failed: number };
  /** The models' warnings, and those on the comparison and on precision targets that were missed. */
  readonly warnings: readonly Notice[];
  readonly failures: readonly Notice[];
  readonly summary: readonly SummaryRow[];
  readonly comparison?: Comparison;
  readonly performance: readonly PerformanceRow[];
  /** The names in estimates.csv. */
  readonly estimands?: readonly string[];
  readonly backtest?: Backtest;
  readonly intervalSamples: readonly IntervalSample[];
  /** A bounded choice of fits: the leaders of a comparison, and the latest windows. */
  readonly exhibits: readonly FeaturedFit[];
  readonly alarms: readonly (Alarm & { readonly keys: Keys })[];
  /** The tables that have rows, and the models' downloads. */
  readonly tables: readonly string[];
  readonly files: readonly {
    readonly cell: number;
    readonly replication: number;
    readonly name: string;
    readonly path: string;
  }[];
}
