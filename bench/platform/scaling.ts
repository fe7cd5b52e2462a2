import { execFileSync } from 'node:child_process';
import type { Task } from '@gosset/experiment';
import { tableHead, tableLine } from '../table';
import type { Cost } from './task-cost';

interface Trial {
  readonly generator: string;
  readonly model: string;
  readonly params: Task['params'];
  /** The generator's parameter that grows, and its smaller value. */
  readonly grows: string;
  readonly from: number;
  readonly data?: Task['params'];
}

const rows = { generator: 'factor-model', model: 'ppca', grows: 'rows', from: 10_000 };
const gaps = { columns: 20, missing: 0.2 };
const periods = { generator: 'tensor-var', grows: 'length', from: 200, data: { size: 5 } };
const shortChain = { chains: 1, warmup: 200, draws: 200 };

const TRIALS: Trial[] = [
  {
    generator: 'matrix-outliers',
    model: 'bayes-factor',
    params: { window: 79 },
    grows: 'length',
    from: 1000,
  },
  { ...rows, params: { family: 'gaussian' }, data: gaps },
  { ...rows, params: { family: 't-ind' }, data: gaps },
  { ...rows, params: { family: 'robust' }, data: gaps, from: 1000 },
  { generator: 'yield-curve', model: 'nelson-siegel', params: {}, grows: 'periods', from: 1000 },
  { ...periods, model: 'art', params: shortChain },
  { ...periods, model: 'var', params: shortChain },
];

/** A process of its own, since peak memory never falls. */
function costOf({ generator, model, params, grows, data }: Trial, size: number): Cost {
  const task: Task = {
    seed: 1,
    data: { generator, params: { ...data, [grows]: size } },
    model,
    params,
    detailed: false,
  };
  const script = 'results/bench/platform/task-cost.mjs';
  return JSON.parse(
    execFileSync(process.execPath, [script, JSON.stringify(task)], { encoding: 'utf8' }),
  ) as Cost;
}

/** One replication of each model, at a size and at ten times that. */
export function scaling(): void {
  console.log(tableHead(['Model', 'Size', 'Time, ms', 'Added memory, MB']));
  for (const trial of TRIALS) {
    const [small, large] = [1, 10].map((factor) => costOf(trial, factor * trial.from));
    const growth = (key: keyof Cost): string =>
      `${small[key].toFixed(0)} → ${large[key].toFixed(0)} (${(large[key] / small[key]).toFixed(1)}×)`;
    const name = [trial.model, trial.params.family ?? []].flat().join(', ');
    console.log(tableLine([name, `${trial.grows} ${trial.from}`, growth('ms'), growth('mb')]));
  }
}
