import { InputError } from '../../input-error';
import { isNumber } from '../cell/numbers';
import { filledWidth, type Grid } from '../file/grid';
import { counted } from '../../wording';
import type { Notes } from '../notes';
import type { Header } from './header';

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
export function refuseOverflow(grid: Grid, rows: readonly number[], { columns }: Header): void {
  const width = columns.findLastIndex(({ name }) => name !== '') + 1;
  if (grid.delimiter !== ',' || width === 0 || width === columns.length) return;
  const overflowing = rows.filter((row) => isNumber(grid.cell(row, width)));
  if (overflowing.length > 0 && overflowing.length < rows.length) tooWide(grid, overflowing[0], { width });
}

export function tooWide(grid: Grid, row: number, { width }: Pick<Header, 'width'>): never {
  throw new InputError(
    `${grid.place(row)} has ${filledWidth(grid, row)} fields but the header has ${width}; name every column, and quote any text or number that holds the delimiter`,
  );
}
