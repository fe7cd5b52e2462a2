import type { Keys } from '@gosset/experiment';
import { unique } from '../collections';

export type Level = Keys[string];

/** A key column that varies. */
export interface Factor {
  readonly column: string;
  /** The column without its `data.` or `method.`, where that leaves no doubt. */
  readonly name: string;
  readonly ofMethod: boolean;
  /** Numbers ascend. Anything else keeps the spec's order. */
  readonly levels: readonly Level[];
  /** Whether its levels are numbers, but for one word at most, such as `estimate`. */
  readonly numeric: boolean;
}

export function factorsOf(columns: readonly string[], rows: readonly { readonly keys: Keys }[]): Factor[] {
  return columns.flatMap((column) => {
    const found = unique(rows.map(({ keys }): Level | undefined => keys[column]));
    if (found.length < 2) return [];
    const levels = found.filter((level) => level !== undefined && level !== '');
    const numbers = levels.filter((level) => typeof level === 'number').sort((a, b) => a - b);
    const words = levels.filter((level) => typeof level !== 'number');
    const numeric = numbers.length > 1 && words.length <= 1;
    return {
      column,
      name: nameAmong(columns, column),
      ofMethod: column.split('.')[0] === 'method',
      levels: (numeric ? [...numbers, ...words] : levels) as Level[],
      numeric,
    };
  });
}

export function hasLevel(keys: Keys, column: string): boolean {
  return keys[column] !== undefined && keys[column] !== '';
}

/** Such as `rows 200, student, dof 4`. A column that the cell lacks is left out. */
export function describeKeys(keys: Keys, columns: readonly string[] = Object.keys(keys)): string {
  return columns
    .filter((column) => hasLevel(keys, column))
    .map((column) =>
      column === 'method' ? String(keys[column]) : `${nameAmong(Object.keys(keys), column)} ${keys[column]}`,
    )
    .join(', ');
}

export function columnsOf(factors: readonly Factor[]): string[] {
  return factors.map(({ column }) => column);
}

function nameAmong(columns: readonly string[], column: string): string {
  const name = column.replace(/^(data|method)\./, '');
  const namesakes = [name, `data.${name}`, `method.${name}`].filter((other) => columns.includes(other));
  return namesakes.length > 1 ? column : name;
}
