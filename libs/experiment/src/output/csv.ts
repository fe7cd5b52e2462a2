import { csvLine } from '@gosset/data';
import type { Value } from '@gosset/models';
import type { Analysis, CellRow } from '../analysis/analysis';
import type { Results } from '../analysis/results';
import type { Keys } from '../plan/plan';
import { replicationsWanted } from '../spec/replications';

const rowsPerPiece = 2000;

function keyValues(keys: Keys, columns: readonly string[]): Value[] {
  return columns.map((column) => keys[column]);
}

export async function* resultsCsv(results: Results): AsyncIterable<string> {
  const { keyColumns, metrics, cells } = results.plan;
  const names = metrics.map(({ name }) => name);
  yield csvLine([...keyColumns, 'replication', 'status', 'error', ...names]);
  for (const cell of cells) {
    const keys = keyValues(cell.keys, keyColumns);
    for await (const batch of results.outcomes(cell)) {
      const lines = batch.map(({ replication, error, metrics: values }) =>
        csvLine([
          ...keys,
          replication,
          error === undefined ? 'ok' : 'failed',
          error,
          ...names.map((name) => values[name]),
        ]),
      );
      yield lines.join('');
    }
  }
}

/** One of the models' tables, over all cells. It has a `replication` column unless it is of one fit to a dataset. */
export async function* tableCsv(results: Results, name: string): AsyncIterable<string> {
  const { spec, keyColumns, cells } = results.plan;
  const columns = await tableColumns(results, name);
  const isReplicated = 'generator' in spec.data || replicationsWanted(spec).max > 1;
  yield csvLine([...keyColumns, ...(isReplicated ? ['replication'] : []), ...columns]);
  for (const cell of cells) {
    for await (const { replication, details } of results.details(cell)) {
      const keys = [...keyValues(cell.keys, keyColumns), ...(isReplicated ? [replication] : [])];
      const rows = details.tables?.[name] ?? [];
      for (let start = 0; start < rows.length; start += rowsPerPiece) {
        const piece = rows.slice(start, start + rowsPerPiece);
        yield piece.map((row) => csvLine([...keys, ...columns.map((column) => row[column])])).join('');
      }
    }
  }
}

/** The declared columns, then any others that the rows have. */
async function tableColumns(results: Results, name: string): Promise<string[]> {
  const columns = new Set(results.plan.tables.find((table) => table.name === name)?.columns);
  for (const cell of results.plan.cells) {
    for await (const { details } of results.details(cell)) {
      for (const row of details.tables?.[name] ?? []) for (const column in row) columns.add(column);
    }
  }
  return [...columns];
}

function keyedCsv<Row extends CellRow>(
  { keyColumns }: Analysis,
  rows: readonly Row[],
  columns: readonly (keyof Row & string)[],
): string {
  const lines = rows.map((row) =>
    csvLine([...keyValues(row.keys, keyColumns), ...columns.map((column) => row[column] as Value)]),
  );
  return csvLine([...keyColumns, ...columns]) + lines.join('');
}

export function summaryCsv(analysis: Analysis): string {
  return keyedCsv(analysis, analysis.summary, [
    'metric',
    'n',
    'failed',
    'mean',
    'mcse',
    'median',
    'q025',
    'q975',
  ]);
}

export function comparisonCsv(analysis: Analysis): string {
  const rows = analysis.comparison?.rows ?? [];
  return keyedCsv(analysis, rows, ['rank', 'value', 'difference', 'differenceSe', 'winShare']);
}

export function performanceCsv(analysis: Analysis): string {
  return keyedCsv(analysis, analysis.performance, ['estimand', 'measure', 'n', 'value', 'mcse']);
}
