import { addRowSquares } from '@gosset/tensor';
import type { Chart, Row } from '../../contract';
import { observedIn } from '../table';
import { componentRows } from './tables';
import { downWeighted, type View } from './view';

// The tables hold everything. A chart keeps to what can be read.
const MOST_COMPONENTS = 6;
const MOST_SERIES = 40;
const MOST_PERIODS = 3000;
const MOST_MAP_COLUMNS = 125;

export function charts(view: View): Chart[] {
  const hasGaps = view.table.values.data.some(Number.isNaN);
  return [
    varianceChart(view),
    loadingsChart(view),
    scoresChart(view),
    ...(hasGaps ? [missingChart(view)] : []),
  ];
}

function varianceChart(view: View): Chart {
  return {
    title: 'Explained variance',
    caption: "Each component's share of the fitted scatter, and their running total.",
    x: { label: 'Component', scale: 'category' },
    y: { label: 'Share of variance', domain: [0, 1] },
    data: componentRows(view).map((row) => ({ ...row, component: String(row.component) })),
    layers: [
      { mark: 'bar', x: 'component', y: 'share', label: 'Share' },
      { mark: 'line', x: 'component', y: 'cumulativeShare', tone: 'muted', label: 'Running total' },
      { mark: 'dot', x: 'component', y: 'cumulativeShare', tone: 'muted' },
    ],
  };
}

/** The indices of the `count` largest sizes, in their own order. */
function largest(sizes: ArrayLike<number>, count: number): number[] {
  const bySize = Array.from(sizes, (_, index) => index).sort((a, b) => sizes[b] - sizes[a]);
  return bySize.slice(0, count).sort((a, b) => a - b);
}

function shownComponents({ fit }: View): { index: number; component: string }[] {
  return Array.from(fit.variances.subarray(0, MOST_COMPONENTS), (_, index) => ({
    index,
    component: `Component ${index + 1}`,
  }));
}

function loadingsChart(view: View): Chart {
  const { fit, table } = view;
  const shown = largest(addRowSquares(fit.loadings), MOST_SERIES);
  const omission =
    shown.length < table.labels.length ? ` These are the ${shown.length} series that load most.` : '';
  return {
    title: 'Loadings',
    caption: `Each component is a direction of length 1.${omission}`,
    x: { label: 'Loading' },
    y: { label: 'Series', scale: 'category' },
    facet: { column: 'component' },
    data: shownComponents(view).flatMap(({ index, component }) =>
      shown.map((j) => ({ component, series: table.labels[j], loading: fit.loadings.get(j, index) })),
    ),
    layers: [{ mark: 'bar', x: 'loading', y: 'series' }],
  };
}

function scoresChart(view: View): Chart {
  const { fit, periods } = view;
  const marks = downWeighted(fit);
  const stride = Math.ceil(periods.length / MOST_PERIODS);
  const marked = largest(
    fit.weights.map((weight, i) => (marks[i] ? -weight : -Infinity)),
    MOST_PERIODS,
  ).filter((i) => marks[i]);
  const points = (rows: number[]): Row[] =>
    shownComponents(view).flatMap(({ index, component }) =>
      rows.map((i) => ({
        component,
        time: periods[i],
        score: Number.isNaN(fit.weights[i]) ? null : fit.scores.get(i, index),
      })),
    );
  const notes = [
    'The expected factors of each period.',
    ...(marked.length > 0 ? ['Dots mark periods with less than a quarter of the median weight.'] : []),
    ...(stride > 1 ? [`The line shows one period in ${stride}.`] : []),
  ];
  return {
    title: 'Scores over time',
    caption: notes.join(' '),
    x: { label: 'Period', scale: 'period' },
    y: { label: 'Score' },
    facet: { row: 'component' },
    data: points(periods.flatMap((_, i) => (i % stride === 0 ? [i] : []))),
    layers: [
      { mark: 'line', x: 'time', y: 'score' },
      ...(marked.length > 0
        ? [
            {
              mark: 'dot',
              x: 'time',
              y: 'score',
              tone: 'alert',
              label: 'Down-weighted',
              data: points(marked),
            } as const,
          ]
        : []),
    ],
  };
}

function missingChart({ table, periods }: View): Chart {
  const gapsIn = (cells: Float64Array): number => cells.length - observedIn(cells).length;
  const gaps = table.labels.map((_, j) => gapsIn(table.values.column(j)));
  const shown = largest(gaps, MOST_SERIES);
  const width = Math.ceil(periods.length / MOST_MAP_COLUMNS);
  const starts = periods.flatMap((_, i) => (i % width === 0 ? [i] : []));
  const notes = [
    width > 1 ? `The share missing in each run of ${width} periods.` : 'The cells that the fit fills in.',
    ...(shown.length < gaps.length ? [`These are the ${shown.length} series with the most gaps.`] : []),
  ];
  return {
    title: 'Missing cells',
    caption: notes.join(' '),
    x: { label: 'Period', scale: 'category' },
    y: { label: 'Series', scale: 'category' },
    color: { label: 'Share missing', scale: 'sequential' },
    data: shown.flatMap((j) =>
      starts.map((start) => {
        const cells = table.values.column(j).subarray(start, start + width);
        return { series: table.labels[j], time: periods[start], missing: gapsIn(cells) / cells.length };
      }),
    ),
    layers: [{ mark: 'cell', x: 'time', y: 'series', color: 'missing' }],
  };
}
