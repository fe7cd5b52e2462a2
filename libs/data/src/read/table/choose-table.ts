import type { ReadOptions } from '../../data-block';
import { InputError } from '../../input-error';
import type { Grid } from '../file/grid';
import { fold } from '../names';
import { quote, quoteList, type Notes } from '../notes';
import { checkTime, countedTable, findTable } from './find-table';
import { notAmong, type Table } from './table';

const MOST_TABLES = 100;

/** The one table of a file, or the one that `sheet` names. */
export function chooseTable(grids: readonly Grid[], options: ReadOptions, notes: Notes): Table {
  const isWorkbook = grids[0]?.name !== undefined;
  const table = isWorkbook ? chooseSheet(grids, options, notes) : chooseInText(grids[0], options, notes);
  checkTime(table, options);
  notes.absorb(table.notes);
  return table;
}

function chooseSheet(grids: readonly Grid[], options: ReadOptions, notes: Notes): Table {
  const { sheet } = options;
  const names = grids.map(({ name }) => name ?? '');
  const named =
    sheet === undefined
      ? undefined
      : (grids.find(({ name }) => fold(name!) === fold(sheet)) ?? grids[Number(sheet) - 1]);
  if (sheet !== undefined && !named)
    throw notAmong(`there is no sheet ${quote(sheet)}`, sheet, names, 'sheet');
  const filled = named ? [named] : grids.filter(({ height }) => height > 0);
  const attempts = filled
    .map((grid) => ({ grid, found: attempt(grid, options) }))
    .filter(({ found }) => found);
  const tables = attempts.filter(({ found }) => !(found instanceof InputError) && !isBareList(found!));
  const candidates = tables.length > 0 ? tables : attempts;
  if (candidates.length > 1 || (candidates.length === 0 && filled.length > 1)) {
    const choices = candidates.length > 0 ? candidates.map(({ grid }) => grid.name!) : names;
    throw new InputError(
      `the workbook has the sheets ${quoteList(choices)}; set sheet to the one to read`,
      'sheet',
    );
  }
  const { grid, found } = candidates[0] ?? { grid: filled[0] ?? grids[0] };
  if (found instanceof InputError) throw found;
  const others = names.filter((name) => name !== grid.name);
  if (!named && others.length > 0)
    notes.add(`Read the sheet ${quote(grid.name!)}, and skipped ${quoteList(others)}.`);
  if (found?.next !== undefined) notes.warn(`Skipped a further table, from ${grid.place(found.next)}.`);
  return found ?? countedTable(grid, options);
}

function attempt(grid: Grid, options: ReadOptions): Table | InputError | undefined {
  try {
    return findTable(grid, 0, options);
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

/** A sheet of notes may hold one date with a number beside it. */
function isBareList({ rows, time }: Table): boolean {
  return (time.runs === 'down' ? rows : time.columns).length === 1;
}

function chooseInText(grid: Grid, options: ReadOptions, notes: Notes): Table {
  const first = findTable(grid, 0, options) ?? countedTable(grid, options);
  const tables = [first];
  for (let { next } = first; next !== undefined && tables.length < MOST_TABLES;) {
    const table = findTable(grid, next, options);
    if (table) tables.push(table);
    else notes.warn(`Skipped everything from ${grid.place(next)}.`);
    next = table?.next;
  }
  if (tables.length === 1) return first;
  const starts = tables
    .map((table) => table.place(table.rows[0]))
    .slice(0, 10)
    .join(', ');
  const chosen =
    options.sheet === undefined ? undefined : tables.at(Math.max(Number(options.sheet), 0.5) - 1);
  if (chosen && Number.isInteger(Number(options.sheet)) && Number(options.sheet) > 0) {
    return { ...chosen, preamble: `${first.preamble}\n${chosen.preamble}` };
  }
  // A table of months with one of years after it is common, and the first is the one that is meant.
  const length = (table: Table): number =>
    table.time.runs === 'down' ? String(table.time.column.cell(table.rows[0])).length : 0;
  if (options.sheet === undefined && tables.slice(1).every((table) => length(table) < length(first))) {
    notes.warn(
      `The file holds ${tables.length} tables (${starts}). Read the first; sheet: 2 reads the second.`,
    );
    return first;
  }
  throw new InputError(
    `the file holds ${tables.length} tables (${starts}); set sheet to the number of the one to read, from 1`,
    'sheet',
  );
}
