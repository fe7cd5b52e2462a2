import pg from 'pg';
import type { Header } from './format';

export function copyTarget({ name, columns }: Header['tables'][number]): string {
  return `${pg.escapeIdentifier(name)} (${columns.map(pg.escapeIdentifier).join(', ')})`;
}
