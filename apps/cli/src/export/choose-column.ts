import { InputError } from '@gosset/data';
import { suggest } from '@gosset/experiment';

export function shortName(column: string): string {
  return column.replace(/^(data|method)\./, '');
}

/** Finds the column that a flag names. A key column may be given without its `data.` or `method.`. */
export function chooseColumn(name: string, known: readonly string[], flag: string): string {
  const matches = known.includes(name) ? [name] : known.filter((column) => shortName(column) === name);
  if (matches.length === 1) return matches[0];
  const remedy = matches.length > 1 ? `use ${matches.join(' or ')}` : suggest(name, known);
  throw new InputError(`${matches.length > 1 ? 'ambiguous' : 'unknown'} column ${name}; ${remedy}`, flag);
}
