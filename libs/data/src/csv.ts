import { cellCount, cellLabels, type Series } from './series';

export type CsvValue = string | number | boolean | null | undefined;

const FORMULA = /^(?:[\t\r]|\s*[=+\-@])/;
const PLAIN_NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/**
 * One line of CSV, with its line end. Numbers keep full precision, a missing value is empty and a flag is 0 or 1.
 * Text that a spreadsheet would run as a formula gets a leading apostrophe.
 */
export function csvLine(values: readonly CsvValue[]): string {
  return `${values.map(csvField).join(',')}\n`;
}

function csvField(value: CsvValue): string {
  if (typeof value === 'number') return Number.isNaN(value) ? '' : String(value);
  if (typeof value !== 'string') return value == null ? '' : String(Number(value));
  const text = FORMULA.test(value) && !PLAIN_NUMBER.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A series as lines of CSV: `time`, then one column for each cell, oldest period first. */
export function* seriesCsv(series: Series): Iterable<string> {
  const cells = cellCount(series);
  yield csvLine(['time', ...cellLabels(series)]);
  for (const [index, period] of series.periods.entries()) {
    yield csvLine([period, ...series.values.subarray(index * cells, (index + 1) * cells)]);
  }
}
