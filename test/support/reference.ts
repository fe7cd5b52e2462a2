import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** Reads a file of test/reference, with each null as NaN. */
export function reference(name: string): any {
  const text = readFileSync(join(__dirname, '../reference', `${name}.json`), 'utf8');
  return JSON.parse(text, (_key, value) => (value === null ? NaN : value));
}
