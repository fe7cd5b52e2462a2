import type { ReadOptions } from '../../data-block';
import type { Grid } from '../file/grid';
import { Notes } from '../notes';
import { refuseIfData, scanBody } from './down-body';
import { readHeader } from './header';
import { joinTimeParts } from './split-periods';
import { filledDown, noteSkipped, range, textOfRows, type Column, type Table } from './table';
import type { TimeColumn } from './time-column';
import { checkWidths, refuseOverflow, tooWide } from './widths';

/** The table whose periods run down a column. */
export function tableDown(grid: Grid, top: number, time: TimeColumn, options: ReadOptions): Table {
  const notes = new Notes();
  const header = readHeader(grid, top, time.start, time.index, options);
  const above = range(top, time.start).filter((row) => !header.rows.includes(row));
  const column = header.columns[time.index] ?? tooWide(grid, time.start, header);
  const { rows, skipped, next, blanks } = scanBody(grid, time, header, options);
  for (const row of above.filter((each) => each > (header.rows.at(-1) ?? -1)))
    refuseIfData(grid, row, time.index);
  noteSkipped(grid, above, 'above the data', notes);
  noteSkipped(grid, skipped, 'with no period', notes);
  checkWidths(grid, rows, header, notes);
  refuseOverflow(grid, rows, header);
  if (blanks.length > 0) notes.add('Rows with a blank period took the one above.');
  const periods = blanks.length > 0 ? filledDown(column, rows) : column;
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
