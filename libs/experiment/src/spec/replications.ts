import type { Spec } from './schema';

/** How many replications a cell starts with, and how many it may come to. */
export function replicationsWanted({ replications }: Pick<Spec, 'replications'>): {
  first: number;
  max: number;
} {
  return typeof replications === 'number'
    ? { first: replications, max: replications }
    : { first: replications.min, max: replications.max };
}
