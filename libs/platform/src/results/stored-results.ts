import {
  type Cell,
  decode,
  type Outcome,
  type Plan,
  type Results,
  type StoredDetails,
} from '@gosset/experiment';
import { GoneError, readSlices, type Sql } from '../database/sql';
import { countUpTo, parseRanges, type Range } from './ranges';

/** Where a cell's results are, and which of them it has. */
interface Holding {
  readonly resultSetId: string;
  readonly wanted: number;
  readonly stored: readonly Range[];
}

const PAGE_CELLS = 2000;
/** The outcomes that one query fetches, whether from one cell or from many small ones. */
const PAGE_OUTCOMES = 10_000;
const PAGE_DETAILS_BYTES = 4 * 1024 ** 2;

/** An experiment's results as they were when it was opened, so that every pass over them agrees. */
export class StoredResults implements Results {
  private readAhead = new Map<number, Buffer[]>();

  private constructor(
    private readonly sql: Sql,
    readonly plan: Plan,
    private readonly holdings: readonly Holding[],
  ) {}

  static async open(sql: Sql, experimentId: string): Promise<StoredResults> {
    const [header] = await sql.query<{ plan: Plan; count: number }>(
      'SELECT plan, cells AS count FROM plans JOIN experiments ON id = experiment_id WHERE id = $1',
      [experimentId],
    );
    const cells: Cell[] = [];
    const holdings: Holding[] = [];
    while (cells.length !== header?.count) {
      const page = await sql.query<{ definition: Cell; resultSetId: string; wanted: number; stored: string }>(
        `SELECT definition, result_set_id AS "resultSetId", wanted,
                (SELECT stored FROM result_sets WHERE id = result_set_id)
         FROM cells WHERE experiment_id = $1 AND index >= $2 AND index < $2 + ${PAGE_CELLS} ORDER BY index`,
        [experimentId, cells.length],
      );
      if (page.length === 0) throw new GoneError('The experiment was deleted');
      for (const { definition, resultSetId, wanted, stored } of page) {
        cells.push(definition);
        holdings.push({ resultSetId, wanted, stored: parseRanges(stored) });
      }
    }
    return new StoredResults(sql, { ...header.plan, cells }, holdings);
  }

  async *outcomes({ index }: Cell): AsyncIterable<readonly Outcome[]> {
    const holding = this.holdings[index];
    const expected = countUpTo(holding.stored, holding.wanted);
    if (expected === 0) return;
    const batches =
      holding.wanted > PAGE_OUTCOMES
        ? readBatches(this.sql, holding.resultSetId, 1, holding.wanted)
        : await this.batchesOfSmallCell(index);
    let count = 0;
    for await (const batch of batches) {
      const outcomes = decode<Outcome[]>(batch).filter(({ replication }) => holds(holding, replication));
      count += outcomes.length;
      if (outcomes.length > 0) yield outcomes;
    }
    // A short file must never pass for a whole one.
    if (count !== expected) throw new GoneError('The results were deleted while they were being read');
  }

  async *details(cell: Cell): AsyncIterable<{ replication: number; details: StoredDetails }> {
    if (!cell.task.detailed) return;
    const holding = this.holdings[cell.index];
    for (let next = 1, limit = 1; next <= holding.wanted;) {
      const rows = await this.sql.query<{ replication: number; details: Buffer }>(
        `SELECT replication, details FROM replication_details
         WHERE result_set_id = $1 AND replication BETWEEN $2 AND $3 ORDER BY replication LIMIT $4`,
        [holding.resultSetId, next, holding.wanted, limit],
      );
      for (const { replication, details } of rows) {
        if (holds(holding, replication)) yield { replication, details: decode<StoredDetails>(details) };
      }
      if (rows.length < limit) return;
      const last = rows[rows.length - 1];
      next = last.replication + 1;
      limit = Math.min(1000, Math.ceil(PAGE_DETAILS_BYTES / last.details.length));
    }
  }

  /** Cells are mostly read in order, so one query serves the next ones too. */
  private async batchesOfSmallCell(index: number): Promise<Buffer[]> {
    const cached = this.readAhead.get(index);
    if (cached) return cached;
    const page: Holding[] = [];
    let room = PAGE_OUTCOMES;
    for (const holding of this.holdings.slice(index, index + PAGE_CELLS)) {
      if ((room -= holding.wanted) < 0) break;
      page.push(holding);
    }
    const rows = await this.sql.query<{ place: number; outcomes: Buffer }>(
      `SELECT place::integer - 1 AS place, outcomes
       FROM unnest($1::bigint[], $2::integer[]) WITH ORDINALITY AS asked (id, wanted, place),
       LATERAL (SELECT first, outcomes FROM outcome_batches
                WHERE result_set_id = asked.id AND first <= asked.wanted OFFSET 0) batch
       ORDER BY place, first`,
      [page.map((holding) => holding.resultSetId), page.map((holding) => holding.wanted)],
    );
    const batches = new Map(page.map((_, place) => [index + place, [] as Buffer[]]));
    for (const { place, outcomes } of rows) batches.get(index + place)!.push(outcomes);
    this.readAhead = batches;
    return batches.get(index)!;
  }
}

function holds({ wanted, stored }: Holding, replication: number): boolean {
  return replication <= wanted && stored.some(([first, last]) => first <= replication && replication <= last);
}

/** The encoded batches that hold any of the replications from `first` to `last`, in order. */
export async function* readBatches(
  sql: Sql,
  resultSetId: string,
  first: number,
  last: number,
): AsyncIterable<Buffer> {
  const [{ start }] = await sql.query<{ start: number }>(
    'SELECT coalesce(max(first), $2) AS start FROM outcome_batches WHERE result_set_id = $1 AND first <= $2',
    [resultSetId, first],
  );
  for (let from = start; from <= last; from += PAGE_OUTCOMES) {
    const rows = await sql.query<{ outcomes: Buffer }>(
      `SELECT outcomes FROM outcome_batches
       WHERE result_set_id = $1 AND first BETWEEN $2 AND $3 AND last >= $4 ORDER BY first`,
      [resultSetId, from, Math.min(from + PAGE_OUTCOMES - 1, last), first],
    );
    for (const { outcomes } of rows) yield outcomes;
  }
}

export interface FileAddress {
  readonly cell: number;
  readonly replication: number;
  readonly name: string;
}

/** One of a model's downloads, gzipped. */
export function readModelFile(sql: Sql, experimentId: string, file: FileAddress): AsyncIterable<Buffer> {
  return readSlices(
    sql,
    'gzipped',
    `FROM cells JOIN replication_files USING (result_set_id)
     WHERE experiment_id = $1 AND index = $2 AND replication = $3 AND name = $4`,
    [experimentId, file.cell, file.replication, file.name],
  );
}
