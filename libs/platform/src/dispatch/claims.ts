import type { Range } from '../results/ranges';
import type { Work } from './work';

/** The work that chunks already hold, in any experiment. */
export class Claims {
  private readonly replications = new Map<string, Range[]>();
  private readonly chains = new Set<string>();

  add(work: Work): void {
    if (work.kind === 'chain') {
      this.chains.add(chainKey(work.cell.resultSetId, work.replication, work.chain));
    } else if (work.kind === 'combine') {
      this.addRange(work.cell.resultSetId, [work.replication, work.replication]);
    } else {
      for (const { cells, first, last } of work.pieces) {
        for (const { resultSetId } of cells) this.addRange(resultSetId, [first, last]);
      }
    }
  }

  /** The replications that some chunk will store. */
  ranges(resultSetId: string): readonly Range[] {
    return this.replications.get(resultSetId) ?? [];
  }

  hasChain(resultSetId: string, replication: number, chain: number): boolean {
    return this.chains.has(chainKey(resultSetId, replication, chain));
  }

  hasChainsOf(resultSetId: string): boolean {
    return [...this.chains].some((key) => key.startsWith(`${resultSetId}/`));
  }

  private addRange(resultSetId: string, range: Range): void {
    this.replications.set(resultSetId, [...this.ranges(resultSetId), range]);
  }
}

export function chainKey(resultSetId: string, replication: number, chain: number): string {
  return `${resultSetId}/${replication}/${chain}`;
}
