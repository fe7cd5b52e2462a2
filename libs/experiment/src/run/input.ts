import { slicePeriods, splitFurther, type DataBlock, type Series } from '@gosset/data';
import type { Input, Simulation } from '@gosset/models';
import type { Random } from '@gosset/stats';
import { blocksIn, sourceOf } from '../spec/data-blocks';
import { canonical } from '../spec/plain-data';
import { readOptionsOf, type DataLoader } from './data-loader';

/** The data of one replication: simulated, or a window of a dataset. */
export type Sample = Pick<Simulation, 'series'> & Partial<Simulation>;

/** The series that parameters name, read ahead because a model runs without waiting. */
export type FurtherSeries = ReadonlyMap<string, Series>;

function keyOf(block: DataBlock): string {
  return canonical([sourceOf(block), readOptionsOf(block)]);
}

export async function loadFurther(params: unknown, loader: DataLoader): Promise<FurtherSeries> {
  const further = new Map<string, Series>();
  for (const { block } of blocksIn(params)) {
    if (!further.has(keyOf(block))) further.set(keyOf(block), (await loader.load(block)).series);
  }
  return further;
}

export function inputOf(
  { series, future, truth }: Sample,
  detailed: boolean,
  further: FurtherSeries,
  commonRandom: () => Random,
): Input {
  return {
    series,
    future: future ?? slicePeriods(series, series.periods.length),
    truth,
    detailed,
    commonRandom,
    further(block) {
      const found = further.get(keyOf(block));
      if (!found) throw new Error(`${sourceOf(block)} is not named by the model's parameters`);
      return splitFurther({ ...found, values: found.values.slice() }, block, series.periods.at(-1));
    },
  };
}
