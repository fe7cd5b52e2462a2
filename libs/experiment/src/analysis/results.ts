import type { Cell, Plan } from '../plan/plan';
import type { Outcome, StoredDetails } from '../run/outcome';

/** An experiment's results, wherever they are kept. Every output is derived from this. */
export interface Results {
  readonly plan: Plan;
  /** The cell's outcomes so far, in replication order, in batches of bounded size. */
  outcomes(cell: Cell): AsyncIterable<readonly Outcome[]>;
  /** The details of the cell's replications that have any, in replication order. */
  details(cell: Cell): AsyncIterable<{ readonly replication: number; readonly details: StoredDetails }>;
}
