import { InputError } from '../../input-error';
import { checkLimit } from '../limits';
import { tidy } from '../names';
import { gridOfRows, type Cell, type Grid } from './grid';

type JsonObject = Record<string, unknown>;

const DEEPEST = 6;

export function looksLikeJson(text: string): boolean {
  return /^\s*(?:\{\s*["}]|\[\s*[[{\]])/.test(text);
}

/** The table in a JSON or JSON Lines file: records, rows or columns, at the top or inside a wrapper. */
export function jsonGrid(text: string): Grid {
  const rows = largestTable(parse(text), 0);
  if (!rows) {
    throw new InputError(
      'the JSON holds no table; give a list of records such as [{"time": "2020-01", "x": 1.5}]',
    );
  }
  return gridOfRows(rows, 'record', 0);
}

function parse(text: string): unknown {
  // Python writes NaN, which JSON lacks.
  const source = text.includes('NaN') ? text.replace(/([:,[]\s*)NaN(?=\s*[,\]}])/g, '$1null') : text;
  try {
    return JSON.parse(source);
  } catch (error) {
    try {
      return source.split('\n').flatMap((line) => (line.trim() ? [JSON.parse(line) as unknown] : []));
    } catch {
      throw new InputError(`the file starts as JSON but is not valid (${tidy((error as Error).message)})`);
    }
  }
}

function largestTable(value: unknown, depth: number): Cell[][] | undefined {
  if (isScalar(value) || depth > DEEPEST) return undefined;
  const own = Array.isArray(value) ? tableOfList(value) : tableOfObject(value as JsonObject);
  if (own) return own;
  const inner = Object.values(value as JsonObject).map((each) => largestTable(each, depth + 1));
  return inner.reduce((best, each) => ((each?.length ?? 0) > (best?.length ?? 0) ? each : best), undefined);
}

function tableOfList(list: readonly unknown[]): Cell[][] | undefined {
  if (list.length === 0) return undefined;
  if (list.every(isScalarList)) return list.map((row) => row.map(cellOf));
  return list.every(isObject) ? tableOfRecords(list.map((record) => flatten(record))) : undefined;
}

function tableOfObject(object: JsonObject): Cell[][] | undefined {
  const { columns, index, data } = object;
  if (isScalarList(columns) && Array.isArray(data) && data.every(isScalarList)) {
    const rows = [columns, ...data].map((row) => row.map(cellOf));
    return isScalarList(index) ? rows.map((row, at) => [cellOf(index[at - 1]), ...row]) : rows;
  }
  const entries = Object.entries(object);
  const lists = entries.filter((entry): entry is [string, unknown[]] => isScalarList(entry[1]));
  if (lists.length > 1 && entries.every(([, each]) => isScalar(each) || isScalarList(each))) {
    return tableOfColumns(lists);
  }
  const isFlat = (each: unknown): boolean => isObject(each) && Object.values(each).every(isScalar);
  if (entries.length === 0 || !entries.every(([, each]) => isFlat(each))) return undefined;
  const table = tableOfRecords(entries.map(([key, each]) => [['', key], ...flatten(each as JsonObject)]));
  // pandas puts the columns outside and its row numbers inside.
  const isByColumn = table[0].slice(1).every((key, at) => key === String(at));
  return isByColumn ? table[0].map((_, column) => table.map((row) => row[column] ?? '')) : table;
}

function tableOfColumns(lists: readonly [string, unknown[]][]): Cell[][] {
  const [firstName, first] = lists[0];
  const uneven = lists.find(([, list]) => list.length !== first.length);
  if (uneven) {
    throw new InputError(
      `the JSON list "${uneven[0]}" has ${uneven[1].length} items and "${firstName}" has ${first.length}; give null for a missing value`,
    );
  }
  return [lists.map(([name]) => name), ...first.map((_, row) => lists.map(([, list]) => cellOf(list[row])))];
}

function tableOfRecords(records: readonly [string, Cell][][]): Cell[][] {
  const columns = new Map<string, number>();
  for (const record of records) {
    for (const [key] of record) if (!columns.has(key)) columns.set(key, columns.size);
  }
  checkLimit('cells', columns.size * records.length, 'the table');
  const rows = records.map((record) => {
    const row = new Array<Cell>(columns.size).fill('');
    for (const [key, cell] of record) row[columns.get(key)!] = cell;
    return row;
  });
  return [[...columns.keys()], ...rows];
}

/** A record's fields, with those of a nested object as `outer.inner`. */
function flatten(record: JsonObject, prefix = '', depth = 0): [string, Cell][] {
  return Object.entries(record).flatMap(([key, value]): [string, Cell][] => {
    if (isScalar(value)) return [[prefix + key, cellOf(value)]];
    return depth < DEEPEST ? flatten(value as JsonObject, `${prefix}${key}.`, depth + 1) : [];
  });
}

function cellOf(value: unknown): Cell {
  return typeof value === 'number' && Number.isFinite(value) ? value : String(value ?? '').trim();
}

function isScalar(value: unknown): boolean {
  return value === null || typeof value !== 'object';
}

function isScalarList(value: unknown): value is unknown[] {
  return Array.isArray(value) && value.every(isScalar);
}

function isObject(value: unknown): value is JsonObject {
  return !isScalar(value) && !Array.isArray(value);
}
