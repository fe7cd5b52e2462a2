import { InputError } from '@gosset/data';
import { limits } from '../spec/limits';
import { replicationsWanted } from '../spec/replications';
import type { Spec } from '../spec/schema';
import { gridSize } from './grid';

/** Refuses a study past the limits, from counts alone. */
export function checkStudySize(spec: Spec, dataCells: number): void {
  const candidates = spec.methods.reduce((total, method) => total + gridSize(method), 0);
  const cells = dataCells * candidates;
  const { max } = replicationsWanted(spec);
  refusePast(
    cells,
    limits.cells,
    'cells (data cells times candidates)',
    dataCells > candidates ? 'data' : 'methods',
  );
  refusePast(cells * max, limits.totalReplications, 'replications in all', 'replications');
  if (spec.compare) {
    refusePast(
      candidates * max,
      limits.comparedReplications,
      'replications to rank in one data cell',
      'compare',
    );
  }
}

function refusePast(count: number, limit: number, unit: string, path: string): void {
  if (count <= limit) return;
  const [found, most] = [count, limit].map((each) => each.toLocaleString('en'));
  throw new InputError(
    `the study has ${found} ${unit}, past the limit of ${most}; split it into smaller ones`,
    path,
  );
}
