import { decode, encode, type Outcome, Precision, type PrecisionState } from '@gosset/experiment';
import { asBuffer, type Sql } from '../database/sql';
import type { PrecisionTarget } from '../experiments/experiment.entity';
import { firstGap } from '../results/ranges';
import { readBatches } from '../results/stored-results';
import { measuredCost, type OpenCell } from './carver';

export interface PrecisionVerdict {
  readonly wanted: number;
  readonly stopped: boolean;
  readonly state: Buffer | null;
}

/** The most outcomes to decode in one round, so that other experiments do not wait. */
const OUTCOMES_PER_ROUND = 50_000;

/** Tests cells against their precision target, and says how many replications each should have for now. */
export class PrecisionCheck {
  private allowance = OUTCOMES_PER_ROUND;

  /** `roundSeconds` is the work that keeps every thread busy until the next test. */
  constructor(
    private readonly sql: Sql,
    private readonly target: PrecisionTarget,
    private readonly roundSeconds: number,
  ) {}

  async test(cell: OpenCell, state: Buffer | null): Promise<PrecisionVerdict> {
    const { min, max } = this.target;
    const precision = new Precision(
      { replications: this.target },
      state ? decode<PrecisionState>(state) : undefined,
    );
    const { seen } = precision.state;
    const unbroken = (firstGap(cell.stored, max)?.[0] ?? max + 1) - 1;
    const nextTest = Math.min(max, seen - (seen % min) + min);
    if (unbroken < nextTest || this.allowance <= 0) return { wanted: cell.wanted, stopped: false, state };

    await this.feed(precision, cell, Math.min(unbroken, seen + this.allowance));
    const { stoppedAt } = precision;
    const wanted =
      stoppedAt ?? Math.min(max, Math.max(cell.wanted, this.lookAhead(cell, precision.state.seen)));
    return { wanted, stopped: stoppedAt !== undefined, state: asBuffer(encode(precision.state)) };
  }

  private async feed(precision: Precision, cell: OpenCell, last: number): Promise<void> {
    for await (const batch of readBatches(this.sql, cell.resultSetId, precision.state.seen + 1, last)) {
      const outcomes = decode<Outcome[]>(batch);
      this.allowance -= outcomes.length;
      for (const outcome of outcomes)
        if (outcome.replication === precision.state.seen + 1) precision.add(outcome);
      if (precision.stoppedAt !== undefined) return;
    }
  }

  /**
   * Quick replications are computed several steps ahead, at most doubling the count, since waiting for each test
   * would take longer than the surplus. The surplus is no part of the results.
   */
  private lookAhead(cell: OpenCell, seen: number): number {
    const { min } = this.target;
    const stepsDone = Math.floor(seen / min);
    const affordable = Math.floor(this.roundSeconds / (min * (measuredCost(cell) || Infinity)));
    return min * (stepsDone + Math.max(1, Math.min(stepsDone, affordable)));
  }
}
