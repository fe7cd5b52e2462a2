import { readFile } from 'node:fs/promises';
import { Precision, replicationsWanted } from '@gosset/experiment';
import { sum } from '@gosset/stats';
import { groupBy } from '../group-by';
import { ifAbsent, parseJson, replaceFile } from './record-file';
import type { SavedWork } from './saved-work';
import { ShardResults } from './shard-results';
import { type ShareRange, divideWork, type Share } from './shares';
import type { Study } from './study';

/** For each round, the replications that each cell has by its end. Only a precision target has several. */
export type Rounds = readonly (readonly number[])[];

/** A round costs a wait in the scheduler's queue, so it aims past the estimate. Any surplus is left out. */
const MARGIN = 1.2;
/** An error from few replications is itself too uncertain to plan further ahead. */
const MAX_GROWTH = 20;

export async function readRounds({ layout, plan }: Study): Promise<Rounds> {
  const { first } = replicationsWanted(plan.spec);
  const rounds = [plan.cells.map(() => first)];
  for (;;) {
    const next = parseJson<number[]>(await readFile(layout.round(rounds.length + 1), 'utf8').catch(ifAbsent));
    if (next?.length !== plan.cells.length) return rounds;
    rounds.push(next);
  }
}

export function addRound({ layout }: Study, rounds: Rounds, wanted: readonly number[]): Promise<void> {
  return replaceFile(layout.round(rounds.length + 1), JSON.stringify(wanted));
}

/** The work of each shard in all rounds so far. */
export function sharesOf({ plan, identity }: Study, rounds: Rounds): Share[] {
  const none = plan.cells.map(() => 0);
  const byRound = rounds.map((wanted, at) =>
    divideWork(plan.cells, rounds[at - 1] ?? none, wanted, identity.shardCount),
  );
  return byRound[0].map((_, shard) => ({
    ranges: byRound.flatMap((shares) => shares[shard].ranges),
    chains: byRound.flatMap((shares) => shares[shard].chains),
  }));
}

/** What is not saved of a range. Cells that lack the same replications stay together. */
export function unsavedRanges(saved: SavedWork, { cells, first, last }: ShareRange): ShareRange[] {
  const gaps = cells.flatMap((cell) => saved.gaps(cell, first, last).map((gap) => ({ cell, gap })));
  return [...groupBy(gaps, ({ gap }) => gap.join()).values()].map((alike) => {
    const [first, last] = alike[0].gap;
    return { cells: alike.map(({ cell }) => cell), first, last };
  });
}

export function unsavedPart(saved: SavedWork, { ranges, chains }: Share): Share {
  return {
    ranges: ranges.flatMap((range) => unsavedRanges(saved, range)),
    chains: chains.filter(
      (chain) =>
        !saved.checkpointOf(chain)?.finished &&
        saved.gaps(chain.cell, chain.replication, chain.replication).length > 0,
    ),
  };
}

/** In replications. A chain counts as its part of one. */
export function sizeOf({ plan }: Study, { ranges, chains }: Share): number {
  return sum([
    ...ranges.map(({ cells, first, last }) => cells.length * (last - first + 1)),
    ...chains.map(({ cell }) => 1 / plan.cells[cell].chains),
  ]);
}

/**
 * Feeds each cell's outcomes to its precision target, as a local run does. `kept` is where each cell stops, or
 * how far it has been asked to go. `next` is the following round, if a cell has all it was asked for and goes on.
 */
export async function testPrecision(
  { plan }: Study,
  saved: SavedWork,
  asked: readonly number[],
): Promise<{ kept: number[]; next?: number[] }> {
  const { replications } = plan.spec;
  if (typeof replications === 'number') return { kept: [...asked] };
  const unbroken = asked.map((last, cell) => (saved.gaps(cell, 1, last).at(0)?.[0] ?? last + 1) - 1);
  const results = new ShardResults(plan, saved, unbroken);
  const [kept, next] = [[...asked], [...asked]];
  for (const cell of plan.cells) {
    const precision = new Precision(plan.spec);
    for await (const outcomes of results.outcomes(cell))
      for (const outcome of outcomes) precision.add(outcome);
    const seen = asked[cell.index];
    kept[cell.index] = precision.stoppedAt ?? seen;
    if (precision.stoppedAt !== undefined || unbroken[cell.index] < seen) continue;
    const growth = Math.min(MAX_GROWTH, MARGIN * (precision.mcse / replications.until.mcse) ** 2 || 2);
    const { min, max } = replications;
    next[cell.index] = Math.min(max, Math.max(seen + min, min * Math.ceil((growth * seen) / min)));
  }
  return { kept, next: next.some((count, cell) => count > asked[cell]) ? next : undefined };
}
