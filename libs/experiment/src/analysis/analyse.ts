import { SCORES_BY_CELL, type Cell } from '../plan/plan';
import { Registry } from '../registry/registry';
import type { DataLoader } from '../run/data-loader';
import { levelOf } from '../spec/settings';
import type { Analysis, IntervalSample, PerformanceRow, SummaryRow } from './analysis';
import { scoreBacktest } from './backtest/score-backtest';
import { CellTally } from './cell-tally';
import { countWarnings, warningsOf, warnOfInfiniteMeans, warnOfPrecision } from './cell-warnings';
import type { CandidateResults } from './comparison/caveats';
import { ComparisonTally } from './comparison/comparison-tally';
import { Corrections } from './corrections';
import { gatherDetails } from './featured-fits';
import { findingOf } from './finding';
import { Notices } from './notices';
import { Intervals } from './performance/intervals';
import { PerformanceTally } from './performance/performance-tally';
import { groupsOf, outcomesOf, type Outcomes, type Results } from './results';

/** What an analysis needs to say which results have since been corrected. */
export interface AnalysisOptions {
  /** The built-in definitions by default. */
  readonly registry?: Registry;
  readonly loader?: DataLoader;
}

const MAX_INTERVAL_SAMPLES = 12;

/** Summarises the results so far, one cell at a time and in replication order. */
export async function analyse(results: Results, options: AnalysisOptions = {}): Promise<Analysis> {
  const { plan } = results;
  const study = new StudyTally(results, new Corrections(options.registry ?? new Registry(), options.loader));
  for (const cells of groupsOf(plan)) await study.addGroup(cells);
  const { counts, summary, performance, intervalSamples, ranking } = study;
  const estimands = [...study.estimands];
  const scored = plan.backtest && (await scoreBacktest(results, plan.backtest));
  const comparison = ranking?.result(estimands);
  const details = await gatherDetails(results, comparison);
  const evidence = {
    spec: plan.spec,
    keyColumns: plan.keyColumns,
    metrics: plan.metrics,
    notes: plan.notes,
    counts,
    warnings: [study.corrected, scored?.warnings, ranking?.caveats, study.warnings].flatMap(
      (each) => each?.list() ?? [],
    ),
    failures: study.failures.list().sort((a, b) => b.count - a.count),
    summary,
    comparison: scored?.comparison ?? comparison,
    performance,
    estimands,
    intervalSamples,
    ...details,
    ...(scored && { backtest: scored.backtest, tables: [...details.tables, SCORES_BY_CELL.name] }),
  };
  return { finding: findingOf(evidence), ...evidence };
}

class StudyTally {
  readonly counts = { cells: 0, replications: 0, failed: 0 };
  readonly summary: SummaryRow[] = [];
  readonly performance: PerformanceRow[] = [];
  readonly estimands = new Set<string>();
  readonly intervalSamples: IntervalSample[] = [];
  readonly corrected = new Notices();
  readonly warnings = new Notices();
  readonly failures = new Notices();
  readonly ranking?: ComparisonTally;
  private readonly intervals: Intervals;

  constructor(
    private readonly results: Results,
    private readonly corrections: Corrections,
  ) {
    const { plan } = results;
    const { compare, backtest } = plan.spec;
    this.intervals = new Intervals(levelOf(plan.spec));
    if (compare && !backtest) this.ranking = new ComparisonTally(plan, compare.by, this.intervals);
    for (const message of plan.dataWarnings) this.warnings.add('data', message, plan.cells[0], 1, message);
  }

  /** Adds the cells of one data cell. */
  async addGroup(cells: readonly Cell[]): Promise<void> {
    const [{ id, model }] = this.results.plan.spec.methods;
    // `where` may keep the first method out of a data cell. Nothing takes its place as the reference.
    const hasReference = cells[0].keys.method === (id ?? model);
    const first = outcomesOf(this.results, cells[0]);
    const results: CandidateResults[] = [];
    for (const cell of cells) {
      const outcomes = cell === cells[0] ? first : outcomesOf(this.results, cell);
      const result = await this.addCell(cell, outcomes, hasReference && cells.length > 1 ? first : undefined);
      if (result) results.push(result);
    }
    this.ranking?.addGroup(results, hasReference);
  }

  private async addCell(
    cell: Cell,
    outcomes: Outcomes,
    reference?: Outcomes,
  ): Promise<CandidateResults | undefined> {
    const tally = new CellTally(cell, this.results.plan.metricSets[cell.metricSet]);
    const estimates = new PerformanceTally(cell, this.intervals);
    const candidate = this.ranking?.valuesOf(cell);
    const by = this.ranking?.by;
    const unusedCriteria = this.results.plan.criteria.filter((name) => name !== by);
    let isDoubted = false;
    for await (const batch of outcomes()) {
      for (const outcome of batch) {
        tally.add(outcome);
        estimates.add(outcome);
        candidate?.add(outcome);
        const { replication, error } = outcome;
        if (error !== undefined) this.failures.add('failed', error, cell, replication, error);
        const warnings = warningsOf(outcome);
        countWarnings(this.warnings, cell, replication, warnings, unusedCriteria);
        if (typeof by === 'string' && warnings.some(({ metrics }) => metrics?.includes(by))) isDoubted = true;
      }
    }
    await estimates.finish(outcomes, reference);
    const [summary, performance] = [await tally.summarise(outcomes), estimates.rows()];
    for (const row of summary) this.summary.push(row);
    for (const row of performance) this.performance.push(row);
    for (const name of estimates.names()) this.estimands.add(name);
    this.addIntervalSamples(estimates.intervalSamples());
    this.counts.cells++;
    this.counts.replications += tally.count;
    this.counts.failed += tally.failed;
    for (const message of await this.corrections.of(cell))
      this.corrected.add('corrected', message, cell, 1, message);
    warnOfInfiniteMeans(this.warnings, cell, summary);
    warnOfPrecision(this.warnings, this.results.plan.spec, tally, {
      summary,
      performance,
      estimands: estimates.names(),
    });
    return (
      candidate && { candidate, summary, performance, isDoubted, zeroEstimands: estimates.zeroEstimands() }
    );
  }

  /** Of a long list of estimands only the first few are kept, which leaves room for the other methods. */
  private addIntervalSamples(samples: readonly IntervalSample[]): void {
    const room = MAX_INTERVAL_SAMPLES - this.intervalSamples.length;
    this.intervalSamples.push(
      ...samples.slice(0, Math.min(room, this.results.plan.cells.length > 1 ? 4 : room)),
    );
  }
}
