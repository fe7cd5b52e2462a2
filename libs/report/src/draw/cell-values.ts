import { unique } from '../collections';
import { formatNumber } from '../format';
import type { Drawing } from './drawing';

const MAX_COLUMNS = 8;
const MAX_ROWS = 30;

/** Writes its values into a small heat map, so that it can be read without its colours. */
export function withCellValues(chart: Drawing): Drawing {
  const [layer, ...others] = chart.layers;
  const { mark, x = '', y = '', color = '', data = chart.data ?? [] } = layer;
  const continuous = (chart.color?.scale ?? 'category') !== 'category';
  if (mark !== 'cell' || others.length || chart.facet || !continuous) return chart;
  const count = (field: string): number => unique(data.map((row) => row[field])).length;
  if (count(x) > MAX_COLUMNS || count(y) > MAX_ROWS) return chart;
  const labelled = data.map((row) => ({ ...row, cellText: formatNumber(Number(row[color] ?? NaN), 2) }));
  return { ...chart, layers: [layer, { mark: 'text', data: labelled, x, y, text: 'cellText' }] };
}
