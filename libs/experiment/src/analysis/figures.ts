import type { Cell } from '../plan/plan';
import type { CellRow, Figure } from './analysis';

export function figure(value: number): Figure {
  return Number.isFinite(value) ? value : null;
}

export function rowOf({ index, group, keys }: Cell): CellRow {
  return { cell: index, group, keys };
}
