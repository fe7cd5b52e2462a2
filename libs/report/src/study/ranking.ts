import type { Comparison, ComparisonRow } from '@gosset/experiment';
import { average, unique, groupBy } from '../collections';
import type { Drawing } from '../draw/drawing';
import { countOf, inWords } from '../format';
import { columnsOf, describeKeys, factorsOf } from './factors';
import { interval95 } from './quantities';
import { sentences, type Study } from './study';

/** Past this many data cells or dots, a panel for each would be unreadable. */
const MAX_PANELS = 15;
const MAX_DOTS = 110;

/** The study with the factors of the comparison's rows, which in a backtest are the horizon and the method. */
export function rankedStudy(study: Study, { keyColumns, rows }: Comparison): Study {
  return keyColumns ? { ...study, factors: factorsOf(keyColumns, rows) } : study;
}

export function candidateOf({ keys }: ComparisonRow, { factors }: Study): string {
  return describeKeys(keys, columnsOf(factors.filter(({ ofMethod }) => ofMethod))) || String(keys.method);
}

export function scenarioOf({ keys }: ComparisonRow, { factors }: Study): string {
  return describeKeys(keys, columnsOf(factors.filter(({ ofMethod }) => !ofMethod)));
}

/** The candidates of each data cell, best first, and those with no value last. */
export function rankings({ rows }: Comparison): ComparisonRow[][] {
  const place = ({ rank }: ComparisonRow): number => rank ?? Number.MAX_VALUE;
  return [...groupBy(rows, ({ group }) => group).values()].map((group) =>
    group.sort((a, b) => place(a) - place(b)),
  );
}

export function rankingChart(study: Study, comparison: Comparison): Drawing {
  const all = rankings(comparison);
  // A data cell in which `where` leaves one method alone has nothing to show.
  const groups = all.some(({ length }) => length > 1) ? all.filter(({ length }) => length > 1) : all;
  const most = groups.length > 1 ? 10 : 25;
  const dots = groups.reduce((count, { length }) => count + Math.min(most, length), 0);
  if (groups.length > MAX_PANELS || dots > MAX_DOTS) return meanRankChart(study, comparison, groups);
  const data = groups.flatMap((group) =>
    group
      .filter(({ difference }) => difference !== null)
      .slice(0, most)
      .map((row) => ({
        candidate: candidateOf(row, study),
        panel: scenarioOf(row, study) || undefined,
        difference: row.difference,
        ...interval95(row.difference, row.differenceSe),
      })),
  );
  const { target } = comparison;
  const metric = target === undefined ? inWords(comparison.metric) : `Distance from ${target}`;
  return {
    title: `Ranking by ${comparison.metric}`,
    caption: sentences(
      `${target === undefined ? inWords(comparison.better) : `Nearer to ${target}`} is better, and the leader is on top.`,
      data.some(({ lower }) => lower !== undefined)
        ? 'Bars are 95% intervals of the paired difference: where one crosses the line, the leader is not clearly ahead.'
        : 'These differences have no standard errors.',
      groups.some(({ length }) => length > most) && `Only the best ${most} are drawn.`,
    ),
    x: { label: `${metric}, less the leader's` },
    y: { label: '', scale: 'category' },
    facet: { wrap: 'panel' },
    data,
    layers: [
      { mark: 'rule', data: [{ at: 0 }], x: 'at' },
      { mark: 'interval', y: 'candidate', lower: 'lower', upper: 'upper' },
      { mark: 'dot', x: 'difference', y: 'candidate' },
    ],
  };
}

function meanRankChart(study: Study, { metric, rows }: Comparison, all: readonly ComparisonRow[][]): Drawing {
  const most = 15;
  // A rank among two rivals says less than one among five, so the cells that `where` thinned out are left out.
  const entered = unique(rows.map((row) => candidateOf(row, study))).length;
  const complete = all.filter(({ length }) => length === entered);
  const groups = complete.length > 0 ? complete : all;
  const ranked = groups.flat().filter(({ rank }) => rank !== null);
  const candidates = [...groupBy(ranked, (row) => candidateOf(row, study))].map(([name, own]) => {
    const ranks = own.map(({ rank }) => Number(rank)).sort((a, b) => a - b);
    const quarter = Math.floor(ranks.length / 4);
    return {
      candidate: name,
      rank: average(ranks),
      lower: ranks[quarter],
      upper: ranks[ranks.length - 1 - quarter],
    };
  });
  return {
    title: `Ranking by ${metric}, over ${countOf(groups.length, study.analysis.backtest ? 'horizon' : 'data cell')}`,
    caption: sentences(
      "Dots are mean ranks, where 1 is the best. Bars span the middle half of a candidate's ranks.",
      groups.length < all.length && 'Only the data cells in which every method ran are counted.',
      complete.length === 0 &&
        'The methods ran in different data cells, so their mean ranks are not directly comparable.',
      candidates.length > most && `The best ${most} of ${candidates.length} candidates are drawn.`,
    ),
    x: { label: 'Rank' },
    y: { label: '', scale: 'category' },
    data: candidates.sort((a, b) => a.rank - b.rank).slice(0, most),
    layers: [
      { mark: 'interval', y: 'candidate', lower: 'lower', upper: 'upper' },
      { mark: 'dot', x: 'rank', y: 'candidate' },
    ],
  };
}
