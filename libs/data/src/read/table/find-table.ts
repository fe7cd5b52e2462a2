import type { ReadOptions } from '../../data-block';
import { InputError } from '../../input-error';
import { isNumber, isText } from '../cell/numbers';
import { rowCells, type Grid } from '../file/grid';
import { fold, isIndexName, timeNameRank } from '../names';
import { quote } from '../notes';
import { findTimeRow, tableAcross, type TimeRow } from './across';
import { tableDown } from './down';
import { columnFinder, notAmong, range, SAMPLE_ROWS, titleOf, type Table } from './table';
import { findTimeColumn, type TimeColumn } from './time-column';
import { tableWithoutPeriods } from './uncounted';

/** The first table with periods and numbers in the rows from `top`. */
export function findTable(grid: Grid, top: number, options: ReadOptions): Table | undefined {
  const column = findTimeColumn(grid, top, options);
  const row = column?.rank === 3 ? undefined : findTimeRow(grid, top);
  const isAcross = row && (!column || outranks(row, column));
  const table = isAcross ? tableAcross(grid, top, row) : column && tableDown(grid, top, column, options);
  return table && hasNumbers(table) ? table : undefined;
}

/** A row of values may look like years, and so may a column of them. The one that borders the other holds the periods. */
function outranks(row: TimeRow, column: TimeColumn): boolean {
  if (column.rank === 2 && column.index < row.firstColumn && column.strength > 1) return false;
  if (!row.isCalendar || row.periods.size === 1)
    return column.strength === 1 && column.rank === 0 && row.isCalendar && row.row < column.start;
  if (row.row >= column.start)
    return column.index >= row.firstColumn && column.names.length === 0 && row.firstColumn > 0;
  return column.strength === 1
    ? column.rank < 2
    : column.index >= row.firstColumn || column.distinct === 1 || (column.rank === 0 && column.index > 0);
}

function hasNumbers({ rows, columns, time }: Table): boolean {
  const candidates = time.runs === 'across' ? time.columns : columns;
  return rows.some((row) => candidates.some((column) => isNumber(column.cell(row))));
}

/** The last resort for a grid with no periods. */
export function countedTable(grid: Grid, options: ReadOptions): Table {
  const table = tableWithoutPeriods(grid, options);
  if (table) return table;
  const first = grid.height > 0 ? `; its first row is ${quote(rowCells(grid, 0).join(' '))}` : '';
  throw new InputError(`the file holds no rows of numbers${first}`);
}

/** Refuses a table whose periods are not the ones that `time` names, or are row numbers beside unread periods. */
export function checkTime(table: Table, { time, values }: ReadOptions): void {
  const own = table.time.runs === 'down' ? table.time.parts : [];
  const sample = table.rows.slice(0, SAMPLE_ROWS);
  const isRowNumbers =
    table.time.runs === 'down' && own.every(({ name }) => isIndexName(name)) && isCounter(table);
  const unread =
    time !== undefined
      ? columnFinder(table.columns)(time)[0]
      : isRowNumbers
        ? table.columns.find(({ name }) => timeNameRank(name) === 2)
        : undefined;
  if (unread) {
    const row = sample.find((each) => unread.cell(each) !== '') ?? sample[0];
    throw new InputError(
      `the column ${quote(titleOf(unread))} holds ${quote(unread.cell(row))} on ${table.place(row)}, which is not a period; write periods such as 2020, 2020-Q1, 2020-03 or 2020-03-31`,
      'time',
    );
  }
  if (time !== undefined && !namesPeriods(table, time)) {
    throw notAmong(
      `there is no column ${quote(time)}`,
      time,
      [...own, ...table.columns].map(titleOf),
      'time',
    );
  }
  const words =
    isRowNumbers &&
    !values &&
    table.columns.find(
      (column) =>
        new Set(sample.map((row) => column.cell(row)).filter(isText)).size > Math.min(1, sample.length - 1) &&
        !sample.some((row) => isNumber(column.cell(row))),
    );
  if (words) {
    throw new InputError(
      `no periods were found: ${quote(words.cell(sample[0]))} on ${table.place(sample[0])} is not one; write periods such as 2020-03, or give values to take the rows in the order of the file`,
      'time',
    );
  }
}

function isCounter({ rows, time }: Table): boolean {
  return (
    time.runs === 'down' &&
    range(0, Math.min(rows.length, 3)).every((at) => Number(time.column.cell(rows[at])) < 1000)
  );
}

/** Periods that run across, or have no header, may be called by any word for time. */
function namesPeriods({ time }: Table, name: string | number): boolean {
  if (fold(time.name) === fold(name) || (time.runs === 'down' && columnFinder(time.parts)(name).length > 0))
    return true;
  return (
    (time.runs === 'across' || time.name === '') &&
    timeNameRank(String(name)) > 0 &&
    (time.runs === 'across' || time.parts.length > 0)
  );
}
