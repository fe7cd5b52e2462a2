import { InputError } from '../../input-error';
import { isMissingMarker, isNumber } from '../cell/numbers';
import { areSerialDates, periodStrength } from '../cell/period-text';
import { rowCells, type Grid } from '../file/grid';
import { isIndexName, tidy, timeNameRank } from '../names';
import { Notes, quote } from '../notes';
import { checkWidths } from './down';
import { filledRight } from './header';
import { isYear, partOfYear } from './split-periods';
import { gridColumn, noteSkipped, range, textOfRows, type Column, type Table } from './table';

/** A header row that holds the periods. */
export interface TimeRow {
  readonly row: number;
  /** The row after the header, which may be two rows deep. */
  readonly start: number;
  /** The period over each column that has one. */
  readonly periods: ReadonlyMap<number, string>;
  readonly firstColumn: number;
  readonly isCalendar: boolean;
}

const HEADER_ROWS = 60;

/** The first row from `top` to `bottom` that is mostly periods and has numbers under them. */
export function findTimeRow(grid: Grid, top: number, bottom: number): TimeRow | undefined {
  const rows = range(top, Math.min(bottom, grid.height - 1, top + HEADER_ROWS));
  const found = rows.flatMap((row) => timeRowAt(grid, row) ?? []);
  return found.find(({ periods }) => periods.size > 1) ?? found[0];
}

function timeRowAt(grid: Grid, row: number): TimeRow | undefined {
  const cells = rowCells(grid, row).map(tidy);
  const twoRows = yearsOverParts(cells, rowCells(grid, row + 1).map(tidy));
  const { periods, isCalendar } = periodsAmong(twoRows ?? cells);
  const [first] = periods.keys();
  if (periods.size === 0 || (!twoRows && isRowOfValues(grid, row, cells, periods))) return undefined;
  const start = row + (twoRows ? 2 : 1);
  const shift = lacksCorner(grid, row, first) ? 1 : 0;
  const shifted = new Map([...periods].map(([index, text]) => [index + shift, text]));
  const below = range(start, Math.min(grid.height, start + HEADER_ROWS));
  const hasNumbers = below.some((each) =>
    [...shifted.keys()].some((index) => isNumber(grid.cell(each, index))),
  );
  const firstColumn = first + shift;
  return hasNumbers && (isCalendar || firstColumn > 0)
    ? { row, start, periods: shifted, firstColumn, isCalendar }
    : undefined;
}

/** Plain integers are periods only if they count from 0 or 1, or step as serial dates do. */
function periodsAmong(cells: readonly string[]): Pick<TimeRow, 'periods' | 'isCalendar'> {
  const numbers = cells.filter(isNumber).map(Number);
  if (numbers[0] > numbers[1]) numbers.reverse();
  const isCounter =
    numbers.length > 2 && numbers[0] <= 1 && numbers.every((value, at) => value === numbers[0] + at);
  const least = isCounter || areSerialDates(numbers) ? 1 : 2;
  return {
    periods: new Map([...cells.entries()].filter(([, cell]) => periodStrength(cell) >= least)),
    isCalendar: !isCounter,
  };
}

/** Values may look like periods, but then other numbers stand among them, or a header of names above. */
function isRowOfValues(
  grid: Grid,
  row: number,
  cells: readonly string[],
  periods: TimeRow['periods'],
): boolean {
  const [first] = periods.keys();
  const others = cells.filter((cell, index) => index > first && cell !== '' && !periods.has(index));
  if (others.length > periods.size || others.some(isNumber)) return true;
  if ([...periods.values()].some((text) => periodStrength(text) === 3)) return false;
  const isUnderRow = row > 0 && grid.line(row) === grid.line(row - 1) + 1;
  const above = new Set([...periods.keys()].map((index) => (isUnderRow ? grid.cell(row - 1, index) : '')));
  return above.size === periods.size && !above.has('');
}

function lacksCorner(grid: Grid, row: number, firstColumn: number): boolean {
  return firstColumn === 0 && grid.width(row + 1) === grid.width(row) + 1 && !isNumber(grid.cell(row + 1, 0));
}

/** Years, often merged, over a row of months or quarters. */
function yearsOverParts(upper: readonly string[], lower: readonly string[]): string[] | undefined {
  const first = upper.findIndex(isYear);
  if (first < 0 || !partOfYear(lower[first] ?? '')) return undefined;
  const years = filledRight(lower.map((_, index) => upper[index] ?? ''));
  return lower.map((cell, index) =>
    index >= first && cell ? `${years[index]} ${partOfYear(cell) ?? cell}` : '',
  );
}

/** The table whose periods run across its header. */
export function tableAcross(grid: Grid, top: number, time: TimeRow): Table {
  const notes = new Notes();
  const shift = lacksCorner(grid, time.row, time.firstColumn - 1) ? 1 : 0;
  const width = Math.max(grid.width(time.row) + shift, grid.width(time.start - 1));
  const nameAt = (row: number, index: number): string =>
    index < shift ? '' : tidy(grid.cell(row, index - shift));
  const corner = range(0, time.firstColumn).map((index) => nameAt(time.row, index));
  const namesTime = corner.some((name) => timeNameRank(name) === 2);
  const hasNameRow = namesTime && time.start < grid.height && !hasValues(grid, time.start, time);
  const { rows, footer, next } = scanBody(grid, time.start + Number(hasNameRow), time, width);
  noteSkipped(grid, range(top, time.row), 'above the data', notes);
  noteSkipped(grid, footer, 'below the data', notes);
  checkWidths(grid, rows, { width }, notes);

  const [keyNames, timeName] = (corner.at(-1) ?? '').split('\\');
  const others = range(0, width)
    .filter((index) => !time.periods.has(index))
    .map((index) => {
      const own = index === time.firstColumn - 1 ? keyNames : nameAt(time.row, index);
      const name = (hasNameRow && nameAt(time.start, index)) || (timeNameRank(own) === 2 ? '' : own);
      return gridColumn(grid, index, name);
    });
  refuseMisspeltPeriods(others, time, grid);
  return {
    grid,
    rows,
    columns: others.flatMap((column) => splitJoinedKeys(column, rows)),
    time: {
      runs: 'across',
      name: timeName ?? corner.find((name) => timeNameRank(name) === 2) ?? '',
      columns: [...time.periods].map(([index, period]) => gridColumn(grid, index, period)),
      row: time.row,
    },
    preamble: textOfRows(grid, range(top, time.row)),
    next,
    notes,
    place: (row) => grid.place(row),
  };
}

function hasValues(grid: Grid, row: number, { periods }: TimeRow): boolean {
  const isLegend = grid.cell(row, 0) === ':';
  for (const index of periods.keys()) {
    const cell = grid.cell(row, index);
    if (isNumber(cell) || (!isLegend && isMissingMarker(String(cell)))) return true;
  }
  return false;
}

function scanBody(
  grid: Grid,
  start: number,
  time: TimeRow,
  width: number,
): { rows: number[]; footer: number[]; next?: number } {
  const rows: number[] = [];
  let end = 0;
  for (let row = start; row < grid.height; row++) {
    const isSeam = [...time.periods.keys()]
      .slice(0, 3)
      .every((index) => grid.cell(row, index) === grid.cell(time.row, index));
    if (isSeam && rows.length === end && grid.cell(row, 0) === grid.cell(time.row, 0)) continue;
    if (end > 0 && startsTable(grid, row, time, isSeam))
      return { rows: rows.slice(0, end), footer: [], next: rows[end - 1] + 1 };
    rows.push(row);
    if (hasValues(grid, row, time) || (rows.length === end + 1 && isEmptySeries(grid, row, rows[0], width)))
      end = rows.length;
  }
  return { rows: rows.slice(0, end), footer: rows.slice(end) };
}

function startsTable(grid: Grid, row: number, time: TimeRow, repeatsPeriods: boolean): boolean {
  if (repeatsPeriods && time.isCalendar && time.periods.size > 1) return true;
  const first = grid.cell(row, time.firstColumn);
  const isCorner = isIndexName(String(grid.cell(row, 0))) || grid.cell(row, 0) === grid.cell(time.row, 0);
  return (
    periodStrength(first) === 3 || (isCorner && isYear(first) && isYear(grid.cell(row, time.firstColumn + 1)))
  );
}

/** A last series with no values has its labels, its delimiters and no gap above, which a footnote lacks. */
function isEmptySeries(grid: Grid, row: number, first: number, width: number): boolean {
  const isNote = /:|©|^(source|note|quelle|fuente|fonte|\W|\d\))/i.test(String(grid.cell(row, 0)));
  const sameLabels = range(0, 2).every(
    (index) => isNumber(grid.cell(first, index)) || !grid.cell(first, index) || grid.cell(row, index) !== '',
  );
  return (
    !isNote &&
    sameLabels &&
    grid.width(row) >= width - 1 &&
    grid.line(row) === grid.line(row - 1) + 1 &&
    String(grid.cell(row, 0)).length < 50
  );
}

function refuseMisspeltPeriods(others: readonly Column[], time: TimeRow, grid: Grid): void {
  const misspelt = others.find(
    ({ name, number }) => number > time.firstColumn && /^\d/.test(name) && !/flag|status|total/i.test(name),
  );
  if (!misspelt) return;
  throw new InputError(
    `${quote(misspelt.name)} in column ${misspelt.number} of ${grid.place(time.row)} is not a period; correct it or remove the column`,
  );
}

/** Eurostat joins its keys with commas in one column: `freq,unit,geo`. */
function splitJoinedKeys(column: Column, rows: readonly number[]): Column[] {
  const names = column.name.split(/[,;]/);
  const partsIn = (row: number): string[] => String(column.cell(row)).split(/[,;]/);
  if (names.length < 2 || !rows.every((row) => partsIn(row).length === names.length)) return [column];
  return names.map((name, index) => ({
    ...column,
    name: name.trim(),
    cell: (row) => partsIn(row)[index].trim(),
  }));
}
