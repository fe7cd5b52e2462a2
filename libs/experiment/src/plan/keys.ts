import type { Keys } from './plan';

/** A cell's keys in a sentence, such as `student (dof 4, rows 200)`. */
export function describeKeys(keys: Keys): string {
  const settings = Object.entries(keys)
    .filter(([column]) => column !== 'method')
    .map(([column, value]) => `${column.replace(/^(data|method)\./, '')} ${value}`)
    .join(', ');
  if (keys.method === undefined) return settings;
  return settings ? `${keys.method} (${settings})` : String(keys.method);
}

/** Names the method and its grid point, whatever the data. */
export function describeCandidate(keys: Keys): string {
  return describeKeys(
    Object.fromEntries(Object.entries(keys).filter(([column]) => column.startsWith('method'))),
  );
}
