import { readdir, readFile } from 'node:fs/promises';
import { setTimeout } from 'node:timers/promises';
import { sum } from '@gosset/stats';
import { CommandError } from '../exit';
import type { Layout } from '../shards/layout';
import { readProgress, summaryOf } from '../shards/progress';
import { ifAbsent } from '../shards/record-file';
import { readRounds } from '../shards/rounds';
import type { Study } from '../shards/study';
import { ProgressBar } from '../terminal/progress';
import { queuedJobs, type QueuedJob, readSubmitted } from './scheduler';

/** Slurm's controller serves the whole cluster, so a long study asks less and less often. */
const POLL_MS = { first: 500, longest: 30_000 };
const MAX_FAILED_POLLS = 20;

/** Shows progress until Slurm holds none of the study's jobs. Returns the id of the last merge. */
export async function followJobs(study: Study, interrupted: AbortSignal): Promise<string> {
  const bar = new ProgressBar();
  const started = Date.now();
  try {
    for (let failures = 0; !interrupted.aborted;) {
      const submitted = await readSubmitted(study.layout);
      const jobs = await queuedJobs(submitted).catch((error: unknown) => {
        if (++failures === MAX_FAILED_POLLS) throw error;
      });
      if (jobs) failures = 0;
      // A merge that starts another round has recorded its jobs before it ends.
      const merge = (await readSubmitted(study.layout)).merges.at(-1)!;
      if (jobs?.length === 0 && merge === submitted.merges.at(-1)) return merge;
      bar.show(await stateOf(study, jobs ?? []));
      const pause = Math.min(
        POLL_MS.longest,
        Math.max(POLL_MS.first * 2 ** failures, (Date.now() - started) / 50),
      );
      await setTimeout(pause, undefined, { signal: interrupted }).catch(() => undefined);
    }
  } finally {
    bar.clear();
  }
  throw new CommandError('interrupted; the jobs go on, and the same command follows them again');
}

async function stateOf(
  study: Study,
  jobs: readonly QueuedJob[],
): Promise<Parameters<ProgressBar['show']>[0]> {
  const counts = [];
  for (let shard = 1; shard <= study.identity.shardCount; shard++)
    counts.push(await readProgress(study.layout, shard));
  const summary = summaryOf(study, {
    total: sum((await readRounds(study)).at(-1)!),
    done: sum(counts.map(({ done }) => done)),
    failed: sum(counts.map(({ failed }) => failed)),
  });
  const isWaiting = jobs.length > 0 && jobs.every(({ state }) => state === 'PENDING');
  const reason = jobs.find((job) => !['Dependency', 'None'].includes(job.reason))?.reason;
  return {
    ...summary,
    chains: [],
    waiting: isWaiting && reason ? `waiting in Slurm's queue (${reason})` : null,
  };
}

/** The exit code of a merge job that came to its end. */
export async function mergeStatus(layout: Layout, id: string): Promise<number | undefined> {
  // Listing a folder makes NFS look again for files that another machine wrote.
  await readdir(layout.slurm('logs')).catch(ifAbsent);
  const text = await readFile(layout.slurm('logs', `merge-${id}.status`), 'utf8').catch(ifAbsent);
  return text ? Number(text) : undefined;
}

/** Prints what a merge job printed, and takes its exit code. */
export async function printMerge({ layout }: Study, id: string): Promise<void> {
  const status = await mergeStatus(layout, id);
  const read = async (ending: string): Promise<string> =>
    (await readFile(layout.slurm('logs', `merge-${id}.${ending}`), 'utf8').catch(ifAbsent)) ?? '';
  process.stderr.write(await read('log'));
  process.stdout.write(await read('out'));
  if (status === undefined)
    throw new CommandError(`the merge, job ${id}, did not finish; give the same command again`);
  process.exitCode = status;
}
