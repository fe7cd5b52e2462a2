import {
  type Analysis,
  type Backtest,
  type Comparison,
  counted,
  describeKeys,
  type Keys,
  type Notice,
  type Progress,
} from '@gosset/experiment';
import type { Row } from '@gosset/models';
import { table } from './table';
import { printable, printableLines } from './text';

const MAX_ROWS = 24;
const MAX_NOTICES = 10;
const MAX_METRICS = 4;
const SHOWN_MEASURES = ['bias', 'empiricalSe', 'coverage'];

/** The finding, the numbers behind it, and every caveat. */
export function describeFindings(analysis: Analysis, progress: Progress): string {
  const paragraphs = [
    printable(analysis.finding),
    ...mainTables(analysis),
    notices(
      'Warning',
      analysis.warnings.filter((each) => !each.unusedCriterion),
      analysis,
    ),
    describeUnusedCriteria(analysis.warnings),
    notices('Failed', analysis.failures, analysis),
    describeReuse(progress),
  ];
  return paragraphs.filter(Boolean).join('\n\n');
}

function mainTables(analysis: Analysis): string[] {
  const { backtest, comparison } = analysis;
  if (backtest) return [backtestTable(backtest, comparison)];
  return [
    comparison ? rankingTable(comparison, analysis) : metricsTable(analysis),
    showsPerformance(analysis) ? performanceTable(analysis) : '',
  ];
}

function rankingTable(comparison: Comparison, { keyColumns }: Analysis): string {
  const ranked = comparison.rows.toSorted(
    (a, b) => a.group - b.group || (a.rank ?? Infinity) - (b.rank ?? Infinity),
  );
  const rows = ranked.map(({ keys, rank, value, difference, differenceSe, winShare }) => ({
    ...keyColumnsOf(keys, keyColumns),
    rank,
    [comparison.metric]: value,
    difference,
    differenceSe,
    winShare,
  }));
  return table(rows, MAX_ROWS, 'comparison.csv');
}

/** Horizon after horizon, with the benchmark first. */
function backtestTable({ keyColumns, rows }: Backtest, comparison?: Comparison): string {
  const idOf = (keys: Keys, horizon: unknown): string =>
    JSON.stringify([keyColumnsOf(keys, keyColumns), horizon]);
  const ranks = new Map(comparison?.rows.map(({ keys, rank }) => [idOf(keys, keys.horizon), rank]));
  const scores = ['n', 'rmse', 'relativeRmse', 'dmPValue', 'mcsPValue', 'crps', 'coverage'];
  const columns = [...new Set([...scores, comparison?.metric ?? 'n'])] as 'n'[];
  const shown = rows
    .toSorted((a, b) => a.horizon - b.horizon)
    .map((row) => ({
      horizon: row.horizon,
      ...keyColumnsOf(row.keys, keyColumns),
      ...(comparison && { rank: ranks.get(idOf(row.keys, row.horizon)) }),
      ...Object.fromEntries(columns.map((column) => [column, row[column]])),
    }));
  return table(shown, MAX_ROWS, 'backtest.csv');
}

/** A study of estimators is about these, unless it names a ranking or a headline metric of its own. */
function showsPerformance({ performance, comparison, metrics, counts }: Analysis): boolean {
  const hasOwnFocus = comparison !== undefined || metrics.some(({ headline }) => headline);
  return performance.length > 0 && counts.replications > counts.cells && !hasOwnFocus;
}

function performanceTable({ performance, keyColumns }: Analysis): string {
  const rows = new Map<string, Row>();
  for (const { cell, keys, estimand, measure, value, mcse } of performance) {
    if (!SHOWN_MEASURES.includes(measure)) continue;
    const id = `${cell} ${estimand}`;
    const start = rows.get(id) ?? { ...keyColumnsOf(keys, keyColumns), estimand };
    rows.set(id, { ...start, [measure]: value, [`± ${measure}`]: mcse && Number(mcse.toPrecision(2)) });
  }
  return table([...rows.values()], MAX_ROWS, 'performance.csv');
}

function metricsTable(analysis: Analysis): string {
  const { counts, exhibits } = analysis;
  const highlighted = exhibits.filter(({ highlights }) => highlights?.length);
  const showsEveryFit = counts.replications === counts.cells && highlighted.length === counts.cells;
  if (!showsEveryFit) return table(headlineRows(analysis), MAX_ROWS, 'summary.csv');
  const headed = highlighted.map(({ keys, highlights = [] }) => {
    const heading = counts.cells > 1 ? `${printable(describeKeys(keys))}\n` : '';
    return heading + table(highlights, MAX_ROWS, 'report.html');
  });
  return headed.join('\n\n');
}

/** A row for each cell, with the mean of each headline metric and its Monte Carlo error. */
function headlineRows(analysis: Analysis): Row[] {
  const { metrics, summary, counts } = analysis;
  const headlines = metrics.filter((metric) => metric.headline);
  const shown = (headlines.length > 0 ? headlines : metrics).slice(0, MAX_METRICS).map(({ name }) => name);
  const rows = new Map<number, Row>();
  for (const { cell, keys, metric, mean, mcse, n } of summary) {
    if (!shown.includes(metric) || n === 0) continue;
    const error = counts.replications > counts.cells && {
      [`± ${metric}`]: mcse && Number(mcse.toPrecision(2)),
    };
    rows.set(cell, {
      ...(rows.get(cell) ?? keyColumnsOf(keys, analysis.keyColumns)),
      [metric]: mean,
      ...error,
    });
  }
  return [...rows.values()];
}

function keyColumnsOf(keys: Keys, keyColumns: readonly string[]): Row {
  return Object.fromEntries(keyColumns.map((column) => [column, keys[column]]));
}

function notices(label: string, all: readonly Notice[], { counts }: Analysis): string {
  const lines = all.slice(0, MAX_NOTICES).map((notice) => {
    const extent = counts.replications > 1 ? extentOf(notice, counts.cells) : '';
    const [message, ...traceback] = notice.message.split(/(?=\n {2}at )/);
    return printableLines(`${label}: ${message}${extent && ` (${extent})`}${traceback.join('')}`);
  });
  if (all.length > MAX_NOTICES) lines.push(`… and ${all.length - MAX_NOTICES} more in manifest.json`);
  return lines.join('\n');
}

function describeUnusedCriteria(warnings: readonly Notice[]): string {
  const names = new Set(warnings.flatMap(({ unusedCriterion }) => unusedCriterion ?? []));
  return names.size > 0
    ? printable(
        `Criteria that are unreliable here, and that no ranking uses: ${[...names].join(', ')}. The report says why.`,
      )
    : '';
}

function extentOf({ code, count, examples: [first] }: Notice, cells: number): string {
  if (!first) return '';
  // A caveat on a ranking is about its data cell, not about the leader that it is filed under.
  const onRanking = /-ranking$|^criteria-disagree$/.test(code);
  const keys = Object.entries(cells > 1 ? first.keys : {});
  const place = describeKeys(
    Object.fromEntries(keys.filter(([column]) => !(onRanking && column.startsWith('method')))),
  );
  if (count > 1) return `${counted(count, 'time')}${place && `, first at ${place}`}`;
  return place ? `for ${place}` : onRanking ? '' : 'once';
}

function describeReuse({ reused, done }: Progress): string {
  if (reused === 0) return '';
  const computed = (done - reused).toLocaleString('en');
  return `Reused ${counted(reused, 'replication')} from earlier runs and computed ${computed}. --fresh recomputes all.`;
}
