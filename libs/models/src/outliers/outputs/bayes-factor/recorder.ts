import { cellLabels } from '@gosset/data';
import { chiSquareLogSurvival } from '@gosset/stats';
import { largestIndices } from '../../../outputs';
import type { DiscountCurve } from '../../estimation/bayes-factor/discount-curve';
import { countFlaggedCells } from '../../estimation/flagged-cells';
import { integratedFactors } from '../../estimation/bayes-factor/integrated-factors';
import { columnLabels, type Panel, rowLabels } from '../../data/panel';
import { lineOf } from '../../data/sample';
import type { Decision, Observer, Verdict } from '../../estimation/bayes-factor/monitor';
import type { BayesFactorParams } from '../../params';

/** One tested period. */
export type MonitorRow = {
  readonly time: string;
  readonly distance: number;
  readonly adjustedDistance: number;
  readonly pValue: number;
  readonly discount: number;
  readonly logBF: number;
  readonly logBound: number;
  readonly lower: number;
  readonly upper: number;
  readonly decision: Decision;
  readonly logMinBF: number;
  readonly ibf: number;
  readonly nibf: number;
  readonly surprise: number;
  readonly alarm: boolean;
  readonly grubbs: number;
  readonly gesd: number;
};

/** One of the cells that did most to flag a period. */
export type DriverRow = {
  readonly time: string;
  readonly rank: number;
  readonly cell: string;
  readonly row: string;
  readonly column: string;
  readonly score: number;
  readonly value: number;
  readonly mean: number;
};

export interface Entry {
  readonly row: MonitorRow;
  readonly verdict: Verdict;
  readonly logLower: number;
}

/** An outlier or an alarm. */
export interface FlaggedEntry extends Entry {
  readonly curve: DiscountCurve;
  readonly scores: Float64Array;
  readonly drivers: readonly DriverRow[];
}

const DRIVERS_PER_PERIOD = 10;

/** Keeps all that the tables and charts need from a run of the monitor. */
export class MonitorRecorder {
  readonly entries: Entry[] = [];
  readonly flagged: FlaggedEntry[] = [];
  readonly labels: Readonly<Record<'cells' | 'rows' | 'columns', readonly string[]>>;

  constructor(
    readonly panel: Panel,
    private readonly params: BayesFactorParams,
  ) {
    const { series } = panel;
    this.labels = { cells: cellLabels(series), rows: rowLabels(series), columns: columnLabels(series) };
  }

  readonly record: Observer = (verdict, test, window, periodWarnings) => {
    const { error, adjustedDistance, curve, discount, logLower } = test;
    const { period, logBF, decision, surprise, alarm } = verdict;
    const { logMinBF, ibf, nibf } = integratedFactors(curve, error.cells, this.params.discountPrior);
    const [lower, upper] = [Math.exp(logLower), Math.exp(verdict.logUpper)];
    if (Math.max(upper, ibf) === Infinity) {
      periodWarnings.note(
        'overflow',
        () =>
          'lower, upper or ibf is too large for a number and is left empty; decisions use their logarithms',
      );
    }
    const row: MonitorRow = {
      time: this.panel.series.periods[period],
      distance: error.distance,
      adjustedDistance,
      pValue: Math.exp(chiSquareLogSurvival(adjustedDistance, error.cells)),
      discount,
      logBF,
      logBound: curve.logBound(discount),
      lower: finite(lower),
      upper: finite(upper),
      decision,
      logMinBF,
      ibf: finite(ibf),
      nibf,
      surprise: finite(surprise),
      alarm,
      ...countFlaggedCells(this.panel, period, window, this.params.size),
    };
    const entry = { row, verdict, logLower };
    this.entries.push(entry);
    if (decision !== 'outlier' && !alarm) return;
    const scores = error.scores();
    this.flagged.push({ ...entry, curve, scores, drivers: this.drivers(period, scores, error.mean) });
  };

  tables(): { monitor: MonitorRow[]; drivers: DriverRow[] } {
    return {
      monitor: this.entries.map(({ row }) => row),
      drivers: this.flagged.flatMap(({ drivers }) => drivers),
    };
  }

  /** The alarms, or the outliers if there are none, the most surprising first. */
  leading(): FlaggedEntry[] {
    const alarms = this.flagged.filter(({ row }) => row.alarm);
    return alarms.length > 0
      ? alarms.sort((a, b) => b.row.surprise - a.row.surprise)
      : this.flagged.toSorted((a, b) => a.row.logMinBF - b.row.logMinBF);
  }

  /** The labels of a cell's row and column. */
  place(cell: number): { row: string; column: string } {
    return {
      row: this.labels.rows[lineOf(this.panel, 'rows')(cell)],
      column: this.labels.columns[lineOf(this.panel, 'columns')(cell)],
    };
  }

  private drivers(period: number, scores: Float64Array, mean: Float64Array): DriverRow[] {
    return largestCells(scores, DRIVERS_PER_PERIOD).map((cell, index) => ({
      time: this.panel.series.periods[period],
      rank: index + 1,
      cell: this.labels.cells[cell],
      ...this.place(cell),
      score: scores[cell],
      value: this.panel.at(period)[cell],
      mean: mean[cell],
    }));
  }
}

/** The cells with the largest absolute scores, largest first. */
export function largestCells(scores: Float64Array, count: number): number[] {
  return largestIndices(scores.map(Math.abs), count)
    .filter((cell) => !Number.isNaN(scores[cell]))
    .sort((a, b) => Math.abs(scores[b]) - Math.abs(scores[a]));
}

function finite(value: number): number {
  return Number.isFinite(value) ? value : NaN;
}
