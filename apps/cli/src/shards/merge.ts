import { existsSync } from 'node:fs';
import { counted, InputError } from '@gosset/data';
import { grantedCores } from '@gosset/experiment/cores';
import { Config } from '@gosset/platform/launch';
import { sum } from '@gosset/stats';
import { CommandError, exitCodes, interruption } from '../exit';
import { prepareOutputFolder } from '../output/folder';
import { Layout, MERGE_SHARD } from './layout';
import { type MergeOptions, writeMerged } from './merged-outputs';
import { addRound, readRounds, sharesOf, sizeOf, testPrecision, unsavedPart } from './rounds';
import { SavedWork } from './saved-work';
import { ShardResults } from './shard-results';
import { ShareRunner } from './share-runner';
import { type Share } from './shares';
import { numberList } from './shell';
import { readStudy, shardCommand, type Study } from './study';

const MAX_SHARDS_NAMED = 50;

/** Writes the files of a local run from the shards in a folder. */
export async function merge(folder: string, options: MergeOptions): Promise<void> {
  const study = await openStudy(new Layout(folder));
  await prepareOutputFolder(folder);
  const rounds = await readRounds(study);
  const shares = sharesOf(study, rounds);
  const saved = await new SavedWork(study, MERGE_SHARD).loadAll();
  const unfinished = shares.flatMap((share, at) =>
    sizeOf(study, unsavedPart(saved, share)) > 0 ? at + 1 : [],
  );
  if (unfinished.length > 0 && !options.partial)
    throw new CommandError(describeGaps(study, saved, unfinished));

  await combineFits(study, saved, shares);
  const asked = rounds.at(-1)!;
  const { kept, next } = await testPrecision(study, saved, asked);
  if (next && !options.partial) {
    await addRound(study, rounds, next);
    const more = counted(sum(next) - sum(asked), 'more replication');
    console.error(`The precision target needs ${more}. Run every shard again, then merge, as in:`);
    console.error(`  ${shardCommand(study, 1)}`);
    process.exitCode = exitCodes.anotherRound;
    return;
  }
  const wanted = kept.map((count, cell) => (next && next[cell] > asked[cell] ? next[cell] : count));
  await writeMerged(study, new ShardResults(study.plan, saved, wanted), options);
}

async function openStudy(layout: Layout): Promise<Study> {
  const study = await readStudy(layout);
  if (study) return study;
  if (!existsSync(layout.work))
    throw new InputError(`${layout.out} holds no shards; give the --out of "gosset run --shard"`);
  throw new CommandError(
    `the copies in ${layout.inputs()} are missing or damaged. Run any shard again, with the original spec and ` +
      '--shard, to restore them. No result is lost',
  );
}

function describeGaps(study: Study, saved: SavedWork, shards: readonly number[]): string {
  const stateOf = (shard: number): string => {
    if (saved.damaged.has(shard)) return 'damaged or cut short';
    return saved.started.has(shard) ? 'unfinished' : 'missing';
  };
  const named = shards.slice(0, MAX_SHARDS_NAMED);
  const others = shards.slice(named.length);
  return [
    `${shards.length} of ${counted(study.identity.shardCount, 'shard')} must run again, or give --partial. ` +
      'On Slurm, give the "gosset slurm" command again.',
    ...named.map((shard) => `shard ${shard} is ${stateOf(shard)}:\n  ${shardCommand(study, shard)}`),
    ...(others.length > 0 ? [`and likewise ${numberList(others)}`] : []),
  ].join('\n');
}

/** The fits whose chains ran in different shards, and have all finished. */
async function combineFits(study: Study, saved: SavedWork, shares: readonly Share[]): Promise<void> {
  const ranges = shares
    .flatMap(({ chains }) => chains.filter(({ chain }) => chain === 0))
    .filter(({ cell, replication }) => {
      const finished = saved.chainsOf(cell, replication).filter((chain) => chain.finished);
      return finished.length === study.plan.cells[cell].chains;
    })
    .map(({ cell, replication }) => ({ cells: [cell], first: replication, last: replication }));
  const pending = unsavedPart(saved, { ranges, chains: [] });
  if (pending.ranges.length === 0) return;
  const threads = Math.min(grantedCores(), pending.ranges.length);
  const stop = interruption();
  await new ShareRunner(study, saved, { threads, config: new Config(), stop }).run(pending);
  if (stop.aborted) throw new CommandError('the merge was stopped; the same command resumes it');
}
