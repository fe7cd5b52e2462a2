// Prints what one replication of the task in its argument costs.
import assert from 'node:assert/strict';
import { DataLoader, fileSource, Registry, type Task, TaskRunner } from '@gosset/experiment';
import { quickestMs } from '../timing';

export interface Cost {
  readonly ms: number;
  /** The peak resident memory, less that before the first replication. */
  readonly mb: number;
}

const task = JSON.parse(process.argv[2]) as Task;
const runner = await TaskRunner.open(task, new Registry(), new DataLoader(fileSource('.')));
const before = process.memoryUsage.rss();
assert.equal(runner.run(1).outcome.error, undefined);
const mb = (1024 * process.resourceUsage().maxRSS - before) / 1024 ** 2;
console.log(JSON.stringify({ ms: quickestMs(() => runner.run(1), { runs: 3 }), mb } satisfies Cost));
