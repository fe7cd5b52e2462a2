import { quantiles } from '@gosset/stats';
import type { Cell } from '../plan/plan';
import type { Outcome } from '../run/outcome';
import type { SummaryRow } from './analysis';
import { figure, rowOf } from './figures';
import { addToMoments, mcseOf, noMoments } from './moments';

/** The metrics of one cell, by replication. */
export class CellTally {
  /** The highest replication seen. In a running study, some before it may be absent. */
  last = 0;
  count = 0;
  failed = 0;
  terms: Outcome['terms'];
  private readonly columns = new Map<string, Float64Array>();

  constructor(readonly cell: Cell) {}

  add(outcome: Outcome): void {
    this.count++;
    this.last = outcome.replication;
    this.terms ??= outcome.terms;
    if (outcome.error !== undefined) this.failed++;
    for (const name in outcome.metrics) this.columnOf(name)[this.last - 1] = outcome.metrics[name];
  }

  /** One value a replication, NaN where there is none. */
  values(metric: string): Float64Array {
    return this.columnOf(metric).subarray(0, this.last);
  }

  summarise(metric: string): SummaryRow {
    const values = this.values(metric).filter((value) => !Number.isNaN(value));
    const moments = noMoments();
    let sum = 0;
    for (const value of values) {
      addToMoments(moments, value);
      sum += value;
    }
    const [q025, median, q975] = values.length > 0 ? quantiles(values, [0.025, 0.5, 0.975]) : [NaN, NaN, NaN];
    // A plain sum keeps shares such as 0.3 exact, and the running mean keeps a constant exact.
    const mean = moments.n > 0 && moments.squares === 0 ? moments.mean : sum / moments.n;
    return {
      ...rowOf(this.cell),
      metric,
      n: values.length,
      failed: this.failed,
      mean: figure(mean),
      mcse: figure(mcseOf(moments)),
      median: figure(median),
      q025: figure(q025),
      q975: figure(q975),
    };
  }

  private columnOf(metric: string): Float64Array {
    const column = this.columns.get(metric);
    if (column && column.length >= this.last) return column;
    const grown = new Float64Array(Math.ceil(1.5 * this.last)).fill(NaN);
    if (column) grown.set(column);
    this.columns.set(metric, grown);
    return grown;
  }
}
