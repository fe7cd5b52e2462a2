import type { Sql } from '../database/sql';
import type { ExperimentEntity } from '../experiments/experiment.entity';
import { countUpTo, parseRanges } from '../results/ranges';
import type { OpenCell } from './carver';
import type { PrecisionCheck } from './precision-check';

/** A cell as last counted, beside its result set as it is now. */
interface CellRow extends Omit<OpenCell, 'stored'> {
  readonly stored: string;
  readonly storedFailures: number;
  readonly inherited: string;
  readonly done: number;
  readonly failed: number;
  readonly reused: number;
  readonly countedSeconds: number;
  readonly precisionState: Buffer | null;
}

interface Recount extends Pick<CellRow, 'index' | 'wanted' | 'done' | 'failed' | 'reused' | 'seconds'> {
  readonly precisionState: Buffer | null;
  readonly settled: boolean;
}

const PAGE_CELLS = 500;

/** Goes through an experiment's unsettled cells in order, and brings its counts up to date with what is stored. */
export class CellLedger {
  /** Whether every unsettled cell has been read. */
  isExhausted = false;
  /** The index of the last cell read. */
  position = -1;
  hasChanged = false;

  constructor(
    private readonly sql: Sql,
    private readonly experiment: ExperimentEntity,
    private readonly precision?: PrecisionCheck,
  ) {}

  /** Returns those of the next cells that stay unsettled. */
  async nextPage(): Promise<OpenCell[]> {
    const rows = await this.readPage();
    const open: OpenCell[] = [];
    const changes: [CellRow, Recount][] = [];
    for (const row of rows) {
      const cell = { ...row, stored: parseRanges(row.stored) };
      const now = await this.recount(row, cell);
      if (!now.settled) open.push({ ...cell, wanted: now.wanted, latestCost: latestCost(row, now) });
      if (differs(row, now)) changes.push([row, now]);
    }
    if (changes.length > 0) await this.record(changes);
    this.position = rows.at(-1)?.index ?? this.position;
    this.isExhausted = rows.length < PAGE_CELLS;
    return open;
  }

  private readPage(): Promise<CellRow[]> {
    // The subqueries pin the plan: new tables have no statistics yet, and a join would scan them whole.
    return this.sql.query(
      `SELECT index, data_cell AS "group", code, chains, result_set_id AS "resultSetId", wanted, inherited, done,
              c.failed, reused, c.seconds AS "countedSeconds", precision_state AS "precisionState",
              s.stored, s.failed AS "storedFailures", s.seconds
       FROM (SELECT * FROM cells WHERE experiment_id = $1 AND NOT settled AND index > $2
             ORDER BY index LIMIT ${PAGE_CELLS}) c,
       LATERAL (SELECT * FROM result_sets WHERE id = c.result_set_id OFFSET 0) s
       ORDER BY index`,
      [this.experiment.id, this.position],
    );
  }

  private async recount(row: CellRow, cell: OpenCell): Promise<Recount> {
    const verdict = await this.precision?.test(cell, row.precisionState);
    const wanted = verdict?.wanted ?? row.wanted;
    const done = countUpTo(cell.stored, wanted);
    const settled = verdict?.stopped ?? done === wanted;
    return {
      index: row.index,
      wanted,
      done,
      failed: settled || done !== row.done ? await this.countFailures(row, cell, wanted) : row.failed,
      reused: countUpTo(parseRanges(row.inherited), wanted),
      seconds: row.seconds,
      precisionState: verdict?.state ?? null,
      settled,
    };
  }

  private async countFailures({ storedFailures }: CellRow, cell: OpenCell, wanted: number): Promise<number> {
    if (storedFailures === 0 || countUpTo(cell.stored) === countUpTo(cell.stored, wanted))
      return storedFailures;
    const [{ count }] = await this.sql.query<{ count: number }>(
      `SELECT count(*)::integer FROM outcome_batches, unnest(failed) AS replication
       WHERE result_set_id = $1 AND first <= $2 AND replication <= $2`,
      [cell.resultSetId, wanted],
    );
    return count;
  }

  private async record(changes: readonly [CellRow, Recount][]): Promise<void> {
    const { experiment } = this;
    const gain = (of: (before: CellRow, now: Recount) => number): number =>
      changes.reduce((sum, [before, now]) => sum + of(before, now), 0);
    const seconds = gain((before, now) => now.seconds - before.countedSeconds);
    const done = gain((before, now) => now.done - before.done);
    const reused = gain((before, now) => now.reused - before.reused);
    experiment.total += gain((before, now) => now.wanted - before.wanted);
    experiment.failed += gain((before, now) => now.failed - before.failed);
    experiment.done += done;
    experiment.reused += reused;
    experiment.threadSeconds += seconds;
    if (done > reused && seconds > 0) experiment.pace = seconds / (done - reused);
    this.hasChanged = true;

    const columns = [
      'index',
      'wanted',
      'done',
      'failed',
      'reused',
      'seconds',
      'precisionState',
      'settled',
    ] as const;
    await this.sql.query(
      `UPDATE cells c SET (wanted, done, failed, reused, seconds, precision_state, settled) =
         (SELECT ($3::integer[])[i], ($4::integer[])[i], ($5::integer[])[i], ($6::integer[])[i],
                 ($7::float8[])[i], ($8::bytea[])[i], ($9::boolean[])[i]
          FROM array_position($2::integer[], c.index) AS i)
       WHERE experiment_id = $1 AND index = ANY($2)`,
      [experiment.id, ...columns.map((column) => changes.map(([, now]) => now[column]))],
    );
  }
}

/** Not for chains, whose seconds are counted long before their replication is. */
function latestCost(before: CellRow, now: Recount): number | undefined {
  const seconds = now.seconds - before.countedSeconds;
  const computed = now.done - now.reused - (before.done - before.reused);
  return before.chains === 0 && seconds > 0 && computed > 0 ? seconds / computed : undefined;
}

function differs(before: CellRow, now: Recount): boolean {
  return (
    now.settled ||
    now.done !== before.done ||
    now.wanted !== before.wanted ||
    now.seconds !== before.countedSeconds ||
    now.precisionState !== before.precisionState
  );
}
