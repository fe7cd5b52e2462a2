import type { ReadOptions } from '../../data-block';
import { InputError } from '../../input-error';
import { isNumber, isText } from '../cell/numbers';
import { parsePeriod } from '../cell/period-text';
import { filledWidth, rowCells, type Cell, type Grid } from '../file/grid';
import { fold, tidy } from '../names';
import { counted, Notes, quote } from '../notes';
import { readHeader, type Header } from './header';
import { joinTimeParts } from './split-periods';
import { filledDown, noteSkipped, range, textOfRows, type Column, type Table } from './table';
import { hasNumberBeside, type TimeColumn } from './time-column';

/** The table whose periods run down a column. */
export function tableDown(grid: Grid, top: number, time: TimeColumn, options: ReadOptions): Table {
  const notes = new Notes();
  const header = readHeader(grid, top, time.start, time.index, options);
  const above = range(top, time.start).filter((row) => !header.rows.includes(row));
  const column = header.columns[time.index] ?? tooWide(grid, time.start, header);
  const { rows, skipped, next, hasBlanks } = scanBody(grid, time, header, options);
  for (const row of above.filter((each) => each > (header.rows.at(-1) ?? -1)))
    refuseIfData(grid, row, time.index);
  noteSkipped(grid, above, 'above the data', notes);
  noteSkipped(grid, skipped, 'with no period', notes);
  checkWidths(grid, rows, header, notes);
  refuseOverflow(grid, rows, header);
  if (hasBlanks) notes.add('Rows with a blank period took the one above.');
  const periods = hasBlanks ? filledDown(column, rows) : column;
  const table: Table = {
    grid,
    rows,
    columns: header.columns.filter((each) => each !== column),
    time: {
      runs: 'down',
      name: column.name,
      column: options.dateFormat === 'excel' ? wholeDays(periods) : periods,
      parts: [column],
    },
    preamble: textOfRows(grid, above),
    next,
    notes,
    place: (row) => grid.place(row),
  };
  return joinTimeParts(table, options);
}

function wholeDays(column: Column): Column {
  return { ...column, cell: (row) => String(column.cell(row)).replace(/^(\d+)[.,]\d+$/, '$1') };
}

interface Body {
  rows: number[];
  skipped: number[];
  next?: number;
  /** Whether some rows lean on the period above, as under a merged cell. */
  hasBlanks?: boolean;
}

function scanBody(grid: Grid, time: TimeColumn, header: Header, options: ReadOptions): Body {
  const body: Body = { rows: [], skipped: [] };
  const isPeriod = periodTest(options);
  const markers = new Set(options.missing?.map(fold));
  const blanks: number[] = [];
  let between: number[] = [];
  for (let row = time.start; row < grid.height; row++) {
    const cell = grid.cell(row, time.index);
    const isBlank = cell === '' && hasNumberBeside(grid, row, time.index) && !repeats(grid, row, header);
    if (!isBlank && !isPeriod(cell)) {
      if (!markers.has(fold(cell))) between.push(row);
      else body.skipped.push(row);
      continue;
    }
    if (between.length > 0) {
      if (startsTable(grid, between, time.index, header)) {
        body.next = body.rows[body.rows.length - 1] + 1;
        between = [];
        break;
      }
      if (
        isBlank &&
        between.every((each) => !hasNumberBeside(grid, each, time.index)) &&
        blanks.length === 0
      ) {
        between.push(row);
        continue;
      }
      for (const each of between) refuseIfInside(grid, each, time.index, header);
      for (const each of between.splice(0)) body.skipped.push(each);
    }
    body.rows.push(row);
    if (isBlank) blanks.push(row);
  }
  for (const row of between) refuseIfData(grid, row, time.index);
  if (blanks.length > 0 && blanks.length < body.rows.length / 4) throw noPeriod(grid, blanks[0], time.index);
  return { ...body, skipped: body.skipped.concat(between), hasBlanks: blanks.length > 0 };
}

function periodTest({ dateFormat }: ReadOptions): (cell: Cell) => boolean {
  const known = new Set<Cell>();
  return (cell) => {
    if (known.has(cell)) return true;
    const isPeriod = parsePeriod(cell) !== undefined || (dateFormat === 'excel' && isNumber(cell));
    if (isPeriod && known.size < 100_000) known.add(cell);
    return isPeriod;
  };
}

function repeats(grid: Grid, row: number, header: Header): boolean {
  const text = (each: number): string => rowCells(grid, each).map(fold).filter(Boolean).join('\n');
  return header.rows.some((each) => grid.cell(each, 1) === grid.cell(row, 1) && text(each) === text(row));
}

/** A header under a new title starts another table. The same header alone is the seam of two joined files. */
function startsTable(grid: Grid, between: readonly number[], time: number, header: Header): boolean {
  if (between.every((row) => repeats(grid, row, header))) return false;
  return between.some((row) => {
    const others = rowCells(grid, row).filter((_, index) => index !== time);
    const names = others.filter(isText).length;
    return (
      repeats(grid, row, header) || (!others.some(isNumber) && names > 0 && names >= (header.width - 1) / 2)
    );
  });
}

function refuseIfInside(grid: Grid, row: number, time: number, header: Header): void {
  if (hasNumberBeside(grid, row, time) && !repeats(grid, row, header)) throw noPeriod(grid, row, time);
}

/** Totals and codes around the data are skipped, but not a row whose period is merely misspelt. */
function refuseIfData(grid: Grid, row: number, time: number): void {
  const text = tidy(grid.cell(row, time));
  const isNearlyPeriod =
    text.length <= 24 && /^\d|\d\d$/.test(text) && !/total|average|mean|sum|^\d\)/i.test(text);
  if (isNearlyPeriod && hasNumberBeside(grid, row, time)) throw noPeriod(grid, row, time);
}

function noPeriod(grid: Grid, row: number, time: number): InputError {
  const cell = grid.cell(row, time);
  return new InputError(
    cell === ''
      ? `${grid.place(row)} has numbers but no period; fill it in or remove the row`
      : `${quote(cell)} on ${grid.place(row)} is not a period; correct it, or list it under missing to skip such rows`,
  );
}

/** A field too many shifts the rest of its row, as an unquoted comma does. */
export function checkWidths(
  grid: Grid,
  rows: readonly number[],
  header: Pick<Header, 'width'>,
  notes: Notes,
): void {
  const wide = rows.find((row) => grid.width(row) > header.width && filledWidth(grid, row) > header.width);
  if (wide !== undefined) tooWide(grid, wide, header);
  const usual = rows.reduce((most, row) => Math.max(most, filledWidth(grid, row)), 0);
  const short = rows.filter((row) => grid.width(row) < usual);
  if (short.length === 0) return;
  const fields = `${grid.place(short[0])} has ${counted(grid.width(short[0]), 'field')} where others have ${usual}`;
  if (grid.delimiter === ' ')
    throw new InputError(`${fields}, so its columns are unclear; write NA for a missing value`);
  notes.warn(`${counted(short.length, 'row')} ended early, and the rest was read as missing: ${fields}.`);
}

/** Trailing commas give a header nameless columns, into which an unquoted 1,000 pushes a row's last number. */
function refuseOverflow(grid: Grid, rows: readonly number[], { columns }: Header): void {
  const width = columns.findLastIndex(({ name }) => name !== '') + 1;
  if (grid.delimiter !== ',' || width === 0 || width === columns.length) return;
  const overflowing = rows.filter((row) => isNumber(grid.cell(row, width)));
  if (overflowing.length > 0 && overflowing.length < rows.length) tooWide(grid, overflowing[0], { width });
}

function tooWide(grid: Grid, row: number, { width }: Pick<Header, 'width'>): never {
  throw new InputError(
    `${grid.place(row)} has ${filledWidth(grid, row)} fields but the header has ${width}; name every column, and quote any text or number that holds the delimiter`,
  );
}
