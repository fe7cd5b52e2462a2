// The entry point of each thread that runs models.
import { DataLoader, messageOf, Registry, TaskRunner } from '@gosset/experiment';
import { workerData } from 'piscina';
import type { Job, JobResult, ThreadSetup } from './job';
import { JobRun } from './job-run';
import { Signals } from './signals';

let loading: Promise<Registry> | undefined;
let inputs: Job['inputs'] = new Map();

const loader = new DataLoader(async ({ dataset = '' }) => {
  const { hash, bytes } = inputs.get(dataset)!;
  // A copy, since decoders refuse shared memory.
  return { hash, read: async () => new Uint8Array(bytes) };
});

function loadRegistry(): Promise<Registry> {
  return (loading ??= Registry.withPlugins((workerData as ThreadSetup).plugins));
}

export async function describe(): Promise<{ codes: string[] } | { fault: string }> {
  return loadRegistry().then(
    (registry) => ({ codes: registry.codes() }),
    (error: unknown) => ({ fault: messageOf(error) }),
  );
}

export async function run({ job, words }: { job: Job; words: Int32Array }): Promise<JobResult> {
  const registry = await loadRegistry().catch(() => undefined);
  if (!registry?.codes().includes(job.code)) return { isStale: true };
  inputs = job.inputs;
  const jobRun = new JobRun(job, new Signals(words), ({ index }) =>
    TaskRunner.open(job.tasks.get(index)!, registry, loader),
  );
  return jobRun.run().then(
    (made) => ({ made }),
    (error: unknown) => ({ fault: messageOf(error) }),
  );
}

export default run;
