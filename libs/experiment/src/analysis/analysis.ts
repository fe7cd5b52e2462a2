import type { Alarm, Chart, Row } from '@gosset/models';
import type { Keys, Plan } from '../plan/plan';
import type { Spec } from '../spec/schema';

/** A number that cannot be computed is null, so that an analysis survives JSON. */
export type Figure = number | null;

export interface CellRow {
  readonly cell: number;
  readonly group: number;
  readonly keys: Keys;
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
  /** `value` less the leader's. */
  readonly difference: Figure;
  readonly differenceSe: Figure;
  readonly winShare: Figure;
}

export interface Comparison {
  readonly metric: string;
  readonly better: 'lower' | 'higher';
  readonly rows: readonly ComparisonRow[];
}

export type Measure = 'bias' | 'empiricalSe' | 'modelSe' | 'rmse' | 'coverage' | 'rejectionRate';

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
  /** The first few places where it arose. */
  readonly examples: readonly { readonly cell: number; readonly keys: Keys; readonly replication: number }[];
}

/** What a model had to show for one fit. */
export interface Exhibit extends CellRow {
  readonly replication: number;
  readonly finding?: string;
  readonly highlights?: readonly Row[];
  readonly charts: readonly Chart[];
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
  readonly intervalSamples: readonly IntervalSample[];
  /** A bounded choice of fits: the leaders of a comparison, and the latest windows. */
  readonly exhibits: readonly Exhibit[];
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
