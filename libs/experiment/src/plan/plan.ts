import type { DataBlock, Window } from '@gosset/data';
import type { Metric, TableDescription } from '@gosset/models';
import type { Spec } from '../spec/schema';

export type Params = Readonly<Record<string, unknown>>;

/** The values of a row's key columns, such as `data.rows`, `window`, `method` and `method.dof`. */
export type Keys = Readonly<Record<string, string | number | boolean>>;

export type TaskData =
  | { readonly generator: string; readonly params: Params }
  | { readonly block: DataBlock; readonly window?: Window };

/**
 * All that a thread needs to run one method on one data cell. Plain JSON, whose key order plays no part.
 * Its parameters are only those that differ from their defaults.
 */
export interface Task {
  readonly seed: number;
  readonly data: TaskData;
  readonly model: string;
  readonly params: Params;
  /** Whether tables, charts and files are kept. */
  readonly detailed: boolean;
}

/** One candidate on one data cell. */
export interface Cell {
  /** Its place in the spec's order. */
  readonly index: number;
  /** Cells with the same `group` see the same data, and are ranked against each other. */
  readonly group: number;
  readonly keys: Keys;
  /** Equal fingerprints give equal outcomes, in any experiment: it covers the task, the data and the code. */
  readonly fingerprint: string;
  /** The registry's `codeOf` this task. Only a worker with the same code may run it. */
  readonly code: string;
  /** The number of Markov chains in a replication, or 0 for a model that has none. */
  readonly chains: number;
  /** The place of its metrics' names in the plan's `metricSets`. */
  readonly metricSet: number;
  readonly task: Task;
}

/** A checked spec, expanded. Plain JSON, so that results can be exported without the models that made them. */
export interface Plan {
  readonly spec: Spec;
  /** The spec with every default written out, for the record. */
  readonly resolvedSpec: Spec;
  readonly keyColumns: readonly string[];
  /** Every metric of any cell, in the order of the output columns. */
  readonly metrics: readonly (Metric & { readonly name: string })[];
  readonly metricSets: readonly (readonly string[])[];
  /** The selection criteria by which a comparison could fairly rank all candidates. */
  readonly criteria: readonly string[];
  readonly tables: readonly (Pick<TableDescription, 'description'> & {
    readonly name: string;
    readonly columns: readonly string[];
  })[];
  /** The content hash of each file or dataset that the spec names. */
  readonly dataHashes: Readonly<Record<string, string>>;
  /** What the reader inferred or skipped. */
  readonly notes: readonly string[];
  /** What the reader found that may mean a wrong number. */
  readonly dataWarnings: readonly string[];
  readonly cells: readonly Cell[];
}
