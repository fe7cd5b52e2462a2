import { counted, rounded } from '@gosset/data';
import type { Cell, Plan } from '../plan/plan';
import type { Outcome } from '../run/outcome';
import type { Analysis, IntervalSample, PerformanceRow, SummaryRow } from './analysis';
import { CellTally } from './cell-tally';
import { ComparisonTally } from './comparison';
import { gatherDetails } from './exhibits';
import { findingOf } from './finding';
import { Notices } from './notices';
import { PerformanceTally } from './performance';
import type { Results } from './results';

const mostIntervalSamples = 12;

/** Summarises the results so far, one cell at a time and in replication order. */
export async function analyse(results: Results): Promise<Analysis> {
  const { plan } = results;
  const study = new StudyTally(plan);
  for (const cell of plan.cells) await study.addCell(cell, results.outcomes(cell));
  const { counts, summary, performance, intervalSamples, ranking } = study;
  const comparison = ranking?.result();
  const evidence = {
    spec: plan.spec,
    keyColumns: plan.keyColumns,
    metrics: plan.metrics,
    notes: plan.notes,
    counts,
    warnings: [...(ranking?.caveats.list() ?? []), ...study.warnings.list()],
    failures: study.failures.list().sort((a, b) => b.count - a.count),
    summary,
    comparison,
    performance,
    intervalSamples,
    ...(await gatherDetails(results, comparison)),
  };
  return { finding: findingOf(evidence), ...evidence };
}

class StudyTally {
  readonly counts = { cells: 0, replications: 0, failed: 0 };
  readonly summary: SummaryRow[] = [];
  readonly performance: PerformanceRow[] = [];
  readonly intervalSamples: IntervalSample[] = [];
  readonly warnings = new Notices();
  readonly failures = new Notices();
  readonly ranking?: ComparisonTally;

  constructor(private readonly plan: Plan) {
    this.ranking = plan.spec.compare && new ComparisonTally(plan, plan.spec.compare.by);
    for (const message of plan.dataWarnings) this.warnings.add('data', message, plan.cells[0], 1, message);
  }

  async addCell(cell: Cell, batches: AsyncIterable<readonly Outcome[]>): Promise<void> {
    const tally = new CellTally(cell);
    const estimands = new Map<string, PerformanceTally>();
    for await (const batch of batches) {
      for (const outcome of batch) {
        tally.add(outcome);
        this.noteTroubles(cell, outcome);
        for (const name in outcome.estimates) {
          if (!estimands.has(name)) estimands.set(name, new PerformanceTally(cell, name));
          estimands.get(name)?.add(outcome.estimates[name]);
        }
      }
    }
    const summary = this.plan.metricSets[cell.metricSet].map((metric) => tally.summarise(metric));
    this.summary.push(...summary);
    this.counts.cells++;
    this.counts.replications += tally.count;
    this.counts.failed += tally.failed;
    this.ranking?.addCell(tally, summary);
    this.noteDoubtfulMeans(tally, summary);
    for (const estimand of estimands.values()) {
      this.performance.push(...estimand.rows());
      if (this.intervalSamples.length < mostIntervalSamples)
        this.intervalSamples.push(...estimand.intervalSamples());
    }
  }

  private noteTroubles(cell: Cell, outcome: Outcome): void {
    const { replication, error, warnings } = outcome;
    if (error !== undefined) this.failures.add('failed', error, cell, replication, error);
    if (!warnings) return;
    this.ranking?.noteWarnings(cell.index, outcome);
    warnings.forEach(({ code, message }, index) => {
      // One fit may have several warnings of a code, each with its own subject.
      const earlier = warnings.slice(0, index).filter((other) => other.code === code).length;
      this.warnings.add(code, message, cell, replication, `${code} ${earlier}`);
    });
  }

  private noteDoubtfulMeans({ cell, count }: CellTally, summary: readonly SummaryRow[]): void {
    for (const { metric } of summary.filter((row) => row.n > 0 && row.mean === null)) {
      const message = `${metric} is infinite in some replications, so it has no mean.`;
      this.warnings.add('infinite-metric', message, cell, 1, `infinite ${metric}`);
    }
    const { replications } = this.plan.spec;
    if (typeof replications === 'number') return;
    const { metric, mcse: target } = replications.until;
    const mcse = summary.find((row) => row.metric === metric)?.mcse ?? null;
    const after = `after ${counted(count, 'replication')}`;
    if (mcse === 0) {
      const message = `${metric} had not varied ${after}, so its error of 0 may hide rare events; raise min.`;
      this.warnings.add('constant-metric', message, cell);
    } else if (mcse !== null && mcse > target && count >= replications.max) {
      const message = `The Monte Carlo error of ${metric} is ${rounded(mcse, 2)} ${after}, above ${target}; raise max.`;
      this.warnings.add('precision-missed', message, cell);
    }
  }
}
