import type { Cell } from '../plan/plan';
import type { Outcome } from '../run/outcome';
import { figure, type SummaryRow } from './analysis';
import { MetricTally } from './metric-tally';
import { mcseOf } from './moments';
import type { Outcomes } from './results';

/** The metrics of one cell. */
export class CellTally {
  count = 0;
  failed = 0;
  private readonly tallies: MetricTally[];

  constructor(
    readonly cell: Cell,
    private readonly metrics: readonly string[],
  ) {
    this.tallies = metrics.map(() => new MetricTally());
  }

  add(outcome: Outcome): void {
    this.count++;
    if (outcome.error !== undefined) this.failed++;
    for (let at = 0; at < this.metrics.length; at++) addMetric(this.tallies[at], outcome, this.metrics[at]);
  }

  async summarise(outcomes: Outcomes): Promise<SummaryRow[]> {
    const rows: SummaryRow[] = [];
    for (const [at, metric] of this.metrics.entries()) {
      const tally = this.tallies[at];
      const [q025, median, q975] = tally.quantiles() ?? (await quantilesOfAll(metric, outcomes));
      rows.push({
        // Spreading `rowOf` here would take longer than all the rest.
        cell: this.cell.index,
        group: this.cell.group,
        keys: this.cell.keys,
        metric,
        n: tally.moments.n,
        failed: this.failed,
        mean: figure(tally.mean()),
        mcse: figure(mcseOf(tally.moments)),
        median: figure(median),
        q025: figure(q025),
        q975: figure(q975),
      });
    }
    return rows;
  }
}

function addMetric(tally: MetricTally, { metrics }: Outcome, name: string): void {
  const value = metrics[name];
  if (typeof value === 'number') tally.add(value);
}

async function quantilesOfAll(metric: string, outcomes: Outcomes): Promise<number[]> {
  const tally = new MetricTally(Infinity);
  for await (const batch of outcomes()) for (const outcome of batch) addMetric(tally, outcome, metric);
  return tally.quantiles()!;
}
