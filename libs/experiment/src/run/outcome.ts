import type { Details, Estimate, Warning } from '@gosset/models';

/** What is stored of every replication. */
export interface Outcome {
  /** Counted from 1. */
  readonly replication: number;
  /** The message of a failed replication, which has no metrics. */
  readonly error?: string;
  readonly metrics: Readonly<Record<string, number>>;
  readonly warnings?: readonly Warning[];
  readonly estimates?: Readonly<Record<string, Estimate & { readonly truth: number }>>;
  readonly terms?: Readonly<Record<string, readonly number[]>>;
}

export interface StoredDetails extends Omit<Details, 'files'> {
  readonly fileNames: readonly string[];
}

/** A finished replication, ready to store. */
export interface Replication {
  readonly outcome: Outcome;
  /** Only for a detailed task. */
  readonly details?: StoredDetails;
  /** The model's downloads by name, gzipped. */
  readonly files?: Readonly<Record<string, Uint8Array>>;
}

export function failedReplication(replication: number, error: string): Replication {
  return { outcome: { replication, error, metrics: {} } };
}
