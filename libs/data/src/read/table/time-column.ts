import type { ReadOptions } from '../../data-block';
import { InputError } from '../../input-error';
import { isNumber } from '../cell/numbers';
import { periodStrength } from '../cell/period-text';
import { filledWidth, type Cell, type Grid } from '../file/grid';
import { fold, isAnnotationName, isIndexName, timeNameRank } from '../names';
import { quoteList } from '../notes';
import { range, SAMPLE_ROWS } from './table';

/** A column that may hold the periods. */
export interface TimeColumn {
  readonly index: number;
  /** The row of its first period. */
  readonly start: number;
  /** The cells above that. */
  readonly names: readonly string[];
  /** 3 if the `time` key names it, else as `timeNameRank`. */
  readonly rank: number;
  /** As `periodStrength`, for most of its cells. */
  readonly strength: number;
  readonly distinct: number;
}

const FIRST_COLUMNS = 40;

/** The column that best looks like periods, by its name and its cells, in the rows from `top`. */
export function findTimeColumn(grid: Grid, top: number, options: ReadOptions): TimeColumn | undefined {
  const rows = range(top, Math.min(grid.height, top + SAMPLE_ROWS));
  const candidates = columnsToTry(grid, rows, options)
    .flatMap((index) => examine(grid, rows, index, options) ?? [])
    .sort((a, b) => merit(b) - merit(a) || b.distinct - a.distinct);
  const [best] = candidates;
  const rivals = candidates.filter(
    (each) => merit(each) === merit(best) && each.strength === 3 && each.rank < 2,
  );
  if (rivals.length > 1 && best.distinct > 1) refuseRivals(grid, rows, rivals);
  return best;
}

function merit({ rank, strength, distinct, names }: TimeColumn): number {
  if (rank === 3) return 100;
  if (names.some(isAnnotationName) && rank === 0) return strength - 1;
  const varies = distinct > 1 || rank === 2;
  // Plain integers named t or period lose only to dates.
  return strength === 1 ? 3 * rank : (varies ? 2 * strength + 1 : 2) + 3 * rank;
}

function columnsToTry(grid: Grid, rows: readonly number[], { time }: ReadOptions): number[] {
  const width = Math.max(0, ...rows.map((row) => grid.width(row)));
  const isNamedAsTime = (index: number): boolean =>
    rows.slice(0, 3).some((row) => nameRank(grid.cell(row, index), time) >= 2);
  return range(0, width).filter(
    (index) => index < FIRST_COLUMNS || index === width - 1 || isNamedAsTime(index),
  );
}

function nameRank(cell: Cell, time: ReadOptions['time']): number {
  if (cell === '') return 0;
  const name = String(cell).replace(/^#\s*/, '');
  return time !== undefined && [name, name.split(':')[0]].map(fold).includes(fold(time))
    ? 3
    : timeNameRank(name);
}

function examine(
  grid: Grid,
  rows: readonly number[],
  index: number,
  options: ReadOptions,
): TimeColumn | undefined {
  const filled = rows.filter((row) => grid.cell(row, index) !== '');
  const cells = filled.map((row) => grid.cell(row, index));
  const strengths = cells.map((cell) =>
    periodStrength(options.dateFormat === 'excel' ? wholeDay(cell) : cell),
  );
  const first = firstPeriod(grid, filled, index, strengths, options);
  if (first < 0) return undefined;
  const found = strengths.slice(first).filter((strength) => strength > 0);
  const others = cells.slice(first).filter((cell, at) => strengths[first + at] === 0 && isNumber(cell));
  if (others.length > found.length / 10) return undefined;
  const names = cells.slice(0, first).map(String);
  const periods = new Set(cells.slice(first).filter((_, at) => strengths[first + at] > 0));
  const candidate = {
    index,
    start: filled[first],
    names,
    rank: Math.max(0, ...names.map((name) => nameRank(name, options.time))),
    strength: found.sort()[found.length >> 1],
    distinct: periods.size,
  };
  const withNumbers = rows.filter((row) => row >= filled[first] && hasNumberBeside(grid, row, index));
  const textBesideNumbers = withNumbers.filter((row) => {
    const cell = grid.cell(row, index);
    return cell !== '' && !periods.has(cell);
  });
  const isRare = candidate.rank < 2 && found.length < withNumbers.length / 15;
  if (isRare || textBesideNumbers.length > found.length) return undefined;
  return isPlausible(candidate, [...periods].map(Number)) ? candidate : undefined;
}

function wholeDay(cell: Cell): Cell {
  return Number.isFinite(Number(cell)) ? Math.floor(Number(cell)) : cell;
}

/** A date in a title, as in `Updated, 2024-01-05`, has a header after it instead of more periods. */
function firstPeriod(
  grid: Grid,
  rows: number[],
  index: number,
  strengths: number[],
  options: ReadOptions,
): number {
  const isHeader = (at: number): boolean =>
    strengths[at] === 0 && nameRank(grid.cell(rows[at], index), options.time) >= 2 && strengths[at + 1] > 0;
  const header = strengths.findIndex((_, at) => isHeader(at));
  const before = strengths.slice(0, Math.max(header, 0)).filter((strength) => strength > 0).length;
  const from = header >= 0 && before <= header / 2 + 1 ? header : 0;
  const widest = Math.max(...rows.map((row) => filledWidth(grid, row)));
  return strengths.findIndex((strength, at) => {
    if (at < from || strength === 0) return false;
    const isAlone =
      widest > 1 && range(0, grid.width(rows[at])).every((c) => c === index || grid.cell(rows[at], c) === '');
    const isFollowed = at + 1 === rows.length || strengths[at + 1] > 0;
    if (isAlone) return at > 0 && isFollowed;
    const isOnlyOne = !strengths.slice(at + 1).some((each) => each > 0);
    return isFollowed || isOnlyOne || (at > 0 && at - 1 === header) || hasNumberBeside(grid, rows[at], index);
  });
}

export function hasNumberBeside(grid: Grid, row: number, index: number): boolean {
  for (let column = grid.width(row) - 1; column >= 0; column--) {
    if (column !== index && isNumber(grid.cell(row, column))) return true;
  }
  return false;
}

/** Numbers are periods only where a name or their pattern says so, since values may look like years too. */
function isPlausible({ index, names, rank, strength }: TimeColumn, values: number[]): boolean {
  if (strength === 3 || rank >= 2) return true;
  const sorted = values.sort((a, b) => a - b);
  const steps = sorted.slice(1).map((value, at) => value - sorted[at]);
  const isCounting = steps.length > 0 && steps.filter((step) => step === 1).length >= 0.7 * steps.length;
  const isUnnamed = isIndexName(names.at(-1) ?? '');
  if (strength === 1)
    return rank === 1
      ? index === 0 || isCounting
      : index === 0 &&
          (isCounting ||
            (isUnnamed &&
              names.length === 0 &&
              steps.every((step) => step > 0 && step <= 366) &&
              sorted[0] > 10_000));
  const isSpelledOut = sorted.every((value) => Number.isInteger(value) && Math.abs(value) > 1e5);
  const isEven = steps.length > 1 && steps.every((step) => Math.abs(step - steps[0]) < 0.011);
  return rank === 1 || isCounting || (index === 0 && (isUnnamed || isSpelledOut || isEven));
}

/** Two columns of dates that tell the same story are no choice. */
function refuseRivals(grid: Grid, rows: readonly number[], rivals: readonly TimeColumn[]): void {
  const body = rows.filter((row) => row >= rivals[0].start);
  const joint = new Set(body.map((row) => rivals.map(({ index }) => grid.cell(row, index)).join('\n')));
  if (joint.size <= new Set(body.map((row) => grid.cell(row, rivals[0].index))).size) return;
  const names = rivals.map(({ names, index }) => names.at(-1) ?? `column ${index + 1}`);
  throw new InputError(
    `${quoteList(names)} all hold dates; set time to the one that gives the periods`,
    'time',
  );
}
