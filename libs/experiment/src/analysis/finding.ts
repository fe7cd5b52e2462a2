import { counted, rounded } from '@gosset/data';
import { describeCandidate, describeKeys } from '../plan/keys';
import type { Analysis, Comparison, ComparisonRow, SummaryRow } from './analysis';
import { inRankOrder, isClearlyBehind } from './comparison';

type Evidence = Omit<Analysis, 'finding'>;

/** The main result in a sentence. */
export function findingOf(evidence: Evidence): string {
  const { counts, failures, comparison } = evidence;
  if (counts.replications === 0) return 'There are no results yet.';
  if (counts.failed === counts.replications) {
    const subject = counts.failed === 1 ? 'The fit' : `All ${counted(counts.failed, 'replication')}`;
    return `${subject} failed: ${failures[0].message}`;
  }
  return (
    (comparison &&
      comparisonFinding(comparison, 'generator' in evidence.spec.data ? 'data cell' : 'window')) ??
    exhibitFinding(evidence) ??
    summaryFinding(evidence)
  );
}

function comparisonFinding({ metric, better, rows }: Comparison, unit: string): string | undefined {
  const best = `the ${better === 'lower' ? 'lowest' : 'highest'} ${metric}`;
  const leaders = rows.filter((row) => row.rank === 1);
  const groups = new Set(leaders.map((row) => row.group)).size;
  if (groups === 0) return undefined;
  if (groups === 1) {
    const [leader, second] = inRankOrder(rows);
    return `${describeCandidate(leader.keys)} has ${best}, ${rounded(Number(leader.value))}${margin(second)}.`;
  }
  const leads = new Map<string, number>();
  for (const name of leaders.map(({ keys }) => describeCandidate(keys)))
    leads.set(name, (leads.get(name) ?? 0) + 1);
  const [[name, count], next] = [...leads].sort((a, b) => b[1] - a[1]);
  const rival = next ? `, and ${next[0]} in ${next[1]}` : '';
  return `${name} has ${best} in ${count === groups ? 'all' : `${count} of`} ${counted(groups, unit)}${rival}.`;
}

function margin(second?: ComparisonRow): string {
  if (!second) return '';
  const rival = describeCandidate(second.keys);
  if (second.difference === 0) return `, level with ${rival}`;
  const gap = rounded(Math.abs(Number(second.difference)), 3);
  if (second.differenceSe === null) return `, ahead of ${rival} by ${gap}, a gap without a standard error`;
  const error = `standard error ${rounded(second.differenceSe, 2)}`;
  return isClearlyBehind(second)
    ? `, ahead of ${rival} by ${gap} (${error})`
    : `, but is not clearly ahead of ${rival} (difference ${gap}, ${error})`;
}

function exhibitFinding({ spec, exhibits, counts }: Evidence): string | undefined {
  const [first] = exhibits;
  const isStudy = 'generator' in spec.data && counts.replications > 1;
  if (isStudy || !first?.finding) return undefined;
  return counts.cells === 1 ? first.finding : `${describeKeys(first.keys)}: ${first.finding}`;
}

function summaryFinding({ spec, metrics, summary, counts }: Evidence): string {
  const target = typeof spec.replications === 'number' ? [] : [spec.replications.until.metric];
  const names = [
    ...target,
    ...[...metrics.filter((each) => each.headline), ...metrics].map(({ name }) => name),
  ];
  const measured = summary.filter((row) => row.mean !== null);
  const metric = names.find((name) => measured.some((row) => row.metric === name));
  const rows = measured
    .filter((row) => row.metric === metric)
    .sort((a, b) => Number(a.mean) - Number(b.mean));
  if (rows.length === 0) return `${counted(counts.replications, 'replication')} ran, and gave no metric.`;
  const [low, high] = [rows[0], rows[rows.length - 1]];
  if (rows.length === 1)
    return `The mean of ${metric} is ${withError(low)} over ${counted(low.n, 'replication')}.`;
  if (low.mean === high.mean)
    return `The mean of ${metric} is ${rounded(Number(low.mean))} in all ${rows.length} cells.`;
  return (
    `Across ${counted(rows.length, 'cell')}, the mean of ${metric} runs from ${withError(low)} for ` +
    `${describeKeys(low.keys)} to ${withError(high)} for ${describeKeys(high.keys)}.`
  );
}

function withError({ mean, mcse }: SummaryRow): string {
  return rounded(Number(mean)) + (mcse ? ` ± ${rounded(mcse, 2)}` : '');
}
