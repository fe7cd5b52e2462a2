import type { Outcome } from '../run/outcome';
import { replicationsWanted } from '../spec/replications';
import type { Spec } from '../spec/schema';
import { addToMoments, mcseOf, noMoments, type Moments } from './moments';

export interface PrecisionState {
  /** The replications fed so far, failed ones included. */
  seen: number;
  moments: Moments;
  stoppedAt?: number;
}

/**
 * Says where a cell stops, from its outcomes in replication order. The target is tested only at multiples of
 * `min`, so the answer does not depend on how the work was split.
 */
export class Precision {
  readonly state: PrecisionState;

  constructor(
    private readonly spec: Pick<Spec, 'replications'>,
    state?: PrecisionState,
  ) {
    this.state = state ? structuredClone(state) : { seen: 0, moments: noMoments() };
    if (typeof spec.replications === 'number') this.state.stoppedAt = spec.replications;
  }

  get stoppedAt(): number | undefined {
    return this.state.stoppedAt;
  }

  add(outcome: Outcome): void {
    const { state } = this;
    const { replications } = this.spec;
    if (typeof replications === 'number' || state.stoppedAt !== undefined) return;
    const value = outcome.metrics[replications.until.metric];
    if (Number.isFinite(value)) addToMoments(state.moments, value);
    const { first, max } = replicationsWanted(this.spec);
    const isTested = ++state.seen % first === 0;
    // A metric without a single value so far would otherwise fail all the way to `max`.
    const isSettled = state.moments.n === 0 || mcseOf(state.moments) <= replications.until.mcse;
    if (state.seen === max || (isTested && isSettled)) state.stoppedAt = state.seen;
  }
}
