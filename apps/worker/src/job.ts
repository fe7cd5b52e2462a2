import type { Task } from '@gosset/experiment';
import type { ChunkYield, SavedChain, Work } from '@gosset/platform';

export interface ThreadSetup {
  readonly plugins: readonly string[];
}

/** A chunk with all that it needs, since a thread has no database. */
export interface Job {
  readonly code: string;
  readonly work: Work;
  /** By the cell's index. */
  readonly tasks: ReadonlyMap<number, Task>;
  /** By the `dataset` of a data block. The bytes are in shared memory. */
  readonly inputs: ReadonlyMap<string, { readonly hash: string; readonly bytes: Uint8Array }>;
  readonly chains: readonly SavedChain[];
  /** When to hand back what is done so far. */
  readonly seconds: number;
}

export type JobResult =
  | { readonly made: ChunkYield }
  /** The files on disk have changed, and this thread loaded other code than the chunk's. */
  | { readonly isStale: true }
  /** Gosset's fault or the data's, rather than a replication's. */
  | { readonly fault: string };
