export interface CellAddress {
  readonly index: number;
  readonly resultSetId: string;
}

/** The same replications of cells that see the same data. */
export interface Piece {
  readonly cells: readonly CellAddress[];
  readonly first: number;
  readonly last: number;
}

export interface ReplicationsWork {
  readonly kind: 'replications';
  readonly pieces: readonly Piece[];
}

/** One stretch of a chain, from its checkpoint to the next. Chains are counted from 0. */
export interface ChainWork {
  readonly kind: 'chain';
  readonly cell: CellAddress;
  readonly replication: number;
  readonly chain: number;
}

export interface CombineWork {
  readonly kind: 'combine';
  readonly cell: CellAddress;
  readonly replication: number;
}

export type Work = ReplicationsWork | ChainWork | CombineWork;

/** The sole right to do some work. A worker may stop early: what it does not store is handed out again. */
export interface Chunk {
  readonly id: string;
  readonly experimentId: string;
  readonly code: string;
  readonly work: Work;
}

/** Consecutive replications of one result set, encoded. */
export interface Batch {
  readonly resultSetId: string;
  readonly first: number;
  readonly last: number;
  readonly failed: readonly number[];
  readonly seconds: number;
  readonly outcomes: Uint8Array;
  readonly details: readonly { readonly replication: number; readonly bytes: Uint8Array }[];
  readonly files: readonly {
    readonly replication: number;
    readonly name: string;
    readonly bytes: Uint8Array;
  }[];
}

export interface ChainPosition {
  readonly resultSetId: string;
  readonly replication: number;
  readonly chain: number;
  readonly sweep: number;
  readonly sweeps: number;
}

export interface ChainStretch extends ChainPosition {
  readonly finished: boolean;
  readonly error?: string;
  readonly checkpoint: Uint8Array;
  readonly seconds: number;
}

export interface ChunkYield {
  readonly batches: readonly Batch[];
  readonly stretch?: ChainStretch;
  /** Result sets that now hold a failure due to this machine's limits, which later experiments must not inherit. */
  readonly notReusable?: readonly string[];
}

export function cellsOf(work: Work): CellAddress[] {
  return work.kind === 'replications' ? work.pieces.flatMap((piece) => piece.cells) : [work.cell];
}
