import type { Cell } from '@gosset/experiment';
import { sum } from '@gosset/stats';
import { groupBy } from '../group-by';

type SharedCell = Pick<Cell, 'index' | 'group' | 'keys' | 'chains'>;

/** The same replications of cells that see the same data. */
export interface ShareRange {
  readonly cells: readonly number[];
  readonly first: number;
  readonly last: number;
}

/** One chain of a fit that several shards share. The merge combines them. */
export interface ChainAddress {
  readonly cell: number;
  readonly replication: number;
  readonly chain: number;
}

export interface Share {
  readonly ranges: ShareRange[];
  readonly chains: ChainAddress[];
}

/** With fewer units than this for each shard, a finer unit shares the work more evenly. */
const MIN_UNITS = { groups: 8, fits: 4 };

/**
 * Divides replications `done[cell] + 1` to `wanted[cell]` among the shards. Every shard works this out alone,
 * so it uses no timings. Instead each shard gets an equal part of every cell, which costs the same whatever the
 * cells cost. What does not divide evenly is dealt so that all get a like mix of methods and grid values.
 */
export function divideWork(
  cells: readonly SharedCell[],
  done: readonly number[],
  wanted: readonly number[],
  shardCount: number,
): Share[] {
  const shares = Array.from({ length: shardCount }, (): Share => ({ ranges: [], chains: [] }));
  const countOf = ({ index }: SharedCell): number => wanted[index] - done[index];
  const open = cells.filter((cell) => countOf(cell) > 0);
  const fits = sum(open.filter((cell) => cell.chains > 0).map(countOf));
  const isSplit = (cell: SharedCell): boolean =>
    cell.chains > 0 && shardCount > 1 && fits < MIN_UNITS.fits * shardCount;

  const chainDealer = new Dealer(shardCount);
  for (const cell of open.filter(isSplit)) {
    for (let replication = done[cell.index] + 1; replication <= wanted[cell.index]; replication++) {
      for (let chain = 0; chain < cell.chains; chain++) {
        shares[chainDealer.deal(cell.keys, 1)[0]].chains.push({ cell: cell.index, replication, chain });
      }
    }
  }

  const whole = open.filter((cell) => !isSplit(cell));
  const groups = [
    ...groupBy(whole, ({ group, index }) => `${group} ${done[index]} ${wanted[index]}`).values(),
  ];
  const hasManyGroups = sum(groups.map(([cell]) => countOf(cell))) >= MIN_UNITS.groups * shardCount;
  const dealer = new Dealer(shardCount);
  for (const unit of hasManyGroups ? groups : whole.map((cell) => [cell])) {
    const count = countOf(unit[0]);
    const withOneMore = new Set(dealer.deal(unit[0].keys, count % shardCount));
    const indices = unit.map(({ index }) => index);
    let first = done[indices[0]] + 1;
    // Counted from the last shard, since the first ones are the first to get a chain.
    for (let shard = 0; shard < shardCount; shard++) {
      const size = Math.floor(count / shardCount) + Number(withOneMore.has(shard));
      if (size > 0)
        shares[shardCount - 1 - shard].ranges.push({ cells: indices, first, last: first + size - 1 });
      first += size;
    }
  }
  return shares;
}

/** Allocation by minimisation (Pocock and Simon, 1975): among the shards with the fewest units, the least alike. */
class Dealer {
  private readonly loads: Int32Array;
  private readonly levelCounts = new Map<string, Map<number, number>>();

  constructor(shardCount: number) {
    this.loads = new Int32Array(shardCount);
  }

  /** Chooses `count` different shards for units with these keys. */
  deal(keys: Cell['keys'], count: number): number[] {
    if (count === 0) return [];
    const { loads } = this;
    const levels = Object.entries(keys).map((entry) => this.countsOf(JSON.stringify(entry)));
    const likeness = new Float64Array(loads.length);
    for (const counts of levels) for (const [shard, held] of counts) likeness[shard] += held;
    const chosen = [...loads.keys()]
      .sort((a, b) => loads[a] - loads[b] || likeness[a] - likeness[b])
      .slice(0, count);
    for (const shard of chosen) {
      loads[shard]++;
      for (const counts of levels) counts.set(shard, (counts.get(shard) ?? 0) + 1);
    }
    return chosen;
  }

  private countsOf(level: string): Map<number, number> {
    if (!this.levelCounts.has(level)) this.levelCounts.set(level, new Map());
    return this.levelCounts.get(level)!;
  }
}
