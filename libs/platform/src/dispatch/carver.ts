import { countUpTo, firstGap, type Range } from '../results/ranges';
import { chainKey, type Claims } from './claims';
import type { CellAddress, Piece, Work } from './work';

/** A cell that may still need work. */
export interface OpenCell extends CellAddress {
  readonly group: number;
  readonly code: string;
  readonly chains: number;
  readonly wanted: number;
  readonly stored: readonly Range[];
  /** What its result set has cost so far. */
  readonly seconds: number;
  /** The seconds of each replication that was stored since the last round, if any was. */
  readonly latestCost?: number;
}

export interface CarverOptions {
  /** How many more chunks may be made, for each model code. */
  readonly slots: Map<string, number>;
  readonly claims: Claims;
  /** The `chainKey` of each chain that has run its last sweep. */
  readonly finishedChains: ReadonlySet<string>;
  /** The most seconds and replications in a chunk. */
  readonly seconds: number;
  readonly size: number;
  /** The seconds to assume for a replication of a cell that has none yet. */
  readonly pace: number | null;
}

interface Draft {
  readonly pieces: Piece[];
  seconds: number;
  size: number;
  cells: number;
}

const MOST_CELLS = 250;
/** A replication quicker than this runs whole, since a job for each chain would cost more than it gains. */
const QUICK_CHAINS_SECONDS = 0.5;

/** Cuts the work that is neither stored nor claimed into chunks, earliest first. */
export class Carver {
  readonly chunks: { readonly code: string; readonly work: Work }[] = [];
  private readonly drafts = new Map<string, Draft>();

  constructor(private readonly options: CarverOptions) {}

  get isFull(): boolean {
    return this.drafts.size === 0 && [...this.options.slots.values()].every((slots) => slots <= 0);
  }

  carve(cells: readonly OpenCell[]): void {
    const alike = new Map<string, OpenCell[]>();
    for (const cell of cells) {
      const key = this.runsWhole(cell) ? `${cell.group}/${cell.code}` : `${cell.index}`;
      if (!alike.get(key)?.push(cell)) alike.set(key, [cell]);
    }
    for (const group of alike.values()) {
      if (this.isFull) return;
      if (this.runsWhole(group[0])) this.carveReplications(group);
      else this.carveChains(group[0]);
    }
  }

  private runsWhole(cell: OpenCell): boolean {
    if (cell.chains === 0) return true;
    const isQuick = (measuredCost(cell) ?? Infinity) < Math.min(QUICK_CHAINS_SECONDS, this.options.seconds);
    return isQuick && !this.options.claims.hasChainsOf(cell.resultSetId);
  }

  private carveReplications(cells: readonly OpenCell[]): void {
    const { code } = cells[0];
    const { seconds, size, claims } = this.options;
    // Two methods with equal settings share a result set.
    const distinct = [...new Map(cells.map((cell) => [cell.resultSetId, cell])).values()];
    for (let next = this.nextPiece(distinct); next; next = this.nextPiece(distinct)) {
      const draft = this.drafts.get(code) ?? this.openDraft(code);
      if (!draft) return;
      const { together, first, cost } = next;
      const room = Math.floor(
        Math.min((seconds - draft.seconds) / cost, (size - draft.size) / together.length),
      );
      if (draft.pieces.length > 0 && (room < 1 || draft.cells + together.length > MOST_CELLS)) {
        this.drafts.delete(code);
        continue;
      }
      const count = Math.min(Math.max(room, 1), next.last - first + 1);
      const piece = { cells: together.map(addressOf), first, last: first + count - 1 };
      draft.pieces.push(piece);
      draft.seconds += count * cost;
      draft.size += count * together.length;
      draft.cells += together.length;
      claims.add({ kind: 'replications', pieces: [piece] });
    }
  }

  /** The cells that lack the earliest missing replication, and how far they can go on together. */
  private nextPiece(
    cells: readonly OpenCell[],
  ): { together: OpenCell[]; first: number; last: number; cost: number } | undefined {
    const { seconds, size, pace } = this.options;
    const gaps = cells.map((cell) => this.gapOf(cell));
    const first = Math.min(...gaps.map((gap) => gap?.[0] ?? Infinity));
    if (first === Infinity) return undefined;
    const piece = { together: [] as OpenCell[], first, last: Infinity, cost: 0 };
    for (const [place, cell] of cells.entries()) {
      const gap = gaps[place];
      if (!gap) continue;
      const cost = Math.max(measuredCost(cell) ?? pace ?? seconds, Number.MIN_VALUE);
      const fits = piece.cost + cost <= seconds && piece.together.length < Math.min(size, MOST_CELLS);
      // Stopping where a cell ahead begins lets all share their data from there on.
      if (gap[0] > first) piece.last = Math.min(piece.last, gap[0] - 1);
      else if (fits || piece.together.length === 0) {
        piece.together.push(cell);
        piece.cost += cost;
        piece.last = Math.min(piece.last, gap[1]);
      }
    }
    return piece;
  }

  private carveChains(cell: OpenCell): void {
    for (let gap = this.gapOf(cell); gap; gap = this.gapOf(cell, gap[0] + 1)) {
      for (const work of this.chainWork(cell, gap[0])) {
        if (!this.add(cell.code, work)) return;
        this.options.claims.add(work);
      }
    }
  }

  private chainWork(open: OpenCell, replication: number): Work[] {
    const { finishedChains, claims } = this.options;
    const cell = addressOf(open);
    const unfinished = [...Array(open.chains).keys()].filter(
      (chain) => !finishedChains.has(chainKey(cell.resultSetId, replication, chain)),
    );
    if (unfinished.length === 0) return [{ kind: 'combine', cell, replication }];
    return unfinished
      .filter((chain) => !claims.hasChain(cell.resultSetId, replication, chain))
      .map((chain) => ({ kind: 'chain', cell, replication, chain }));
  }

  private gapOf(cell: OpenCell, start?: number): Range | undefined {
    return firstGap([...cell.stored, ...this.options.claims.ranges(cell.resultSetId)], cell.wanted, start);
  }

  private openDraft(code: string): Draft | undefined {
    const draft: Draft = { pieces: [], seconds: 0, size: 0, cells: 0 };
    if (!this.add(code, { kind: 'replications', pieces: draft.pieces })) return undefined;
    this.drafts.set(code, draft);
    return draft;
  }

  private add(code: string, work: Work): boolean {
    const slots = this.options.slots.get(code) ?? 0;
    if (slots <= 0) return false;
    this.options.slots.set(code, slots - 1);
    this.chunks.push({ code, work });
    return true;
  }
}

/** The seconds of a replication. The mean alone would long remember the first, which compiles code and fills caches. */
export function measuredCost({ stored, seconds, latestCost = Infinity }: OpenCell): number | undefined {
  return stored.length > 0 ? Math.min(seconds / countUpTo(stored), latestCost) : undefined;
}

function addressOf({ index, resultSetId }: CellAddress): CellAddress {
  return { index, resultSetId };
}
