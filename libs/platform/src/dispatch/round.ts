import { randomUUID } from 'node:crypto';
import type { Config } from '../config';
import type { Transaction } from '../database/database';
import { ExperimentEntity } from '../experiments/experiment.entity';
import { Carver, type OpenCell } from './carver';
import { CellLedger } from './cell-ledger';
import { chainKey, Claims } from './claims';
import { PrecisionCheck } from './precision-check';
import { priorityAfter } from './priority';
import type { QueuedChunk } from './queues';
import { cellsOf, type ChainPosition, type Chunk } from './work';
import { serves, type WorkerStatus } from './worker.repository';

interface ChunkRow extends Chunk {
  readonly isHeld: boolean;
  readonly isOverdue: boolean;
  readonly priority: number;
}

/** Enough that a thread never waits for the dispatcher, and few enough that a newcomer does not wait for them. */
const CHUNKS_PER_THREAD = 2;
/** A chunk that no worker has taken for this long is offered again, in case the queue lost it. */
const OVERDUE_SECONDS = 3;

/**
 * One pass of the dispatcher, in a transaction that holds the dispatch lock. It keeps no state of its own:
 * the work to hand out is what the cells want, less what is stored, less what chunks hold.
 */
export class Round {
  /** To add to the queues once the transaction has committed. */
  readonly toQueue: QueuedChunk[] = [];
  /** The ids of the experiments whose status or progress changed. */
  readonly changed: string[] = [];
  private readonly claims = new Claims();

  private constructor(
    private readonly transaction: Transaction,
    private readonly config: Config,
    private readonly workers: readonly WorkerStatus[],
    private readonly chunks: readonly ChunkRow[],
  ) {
    for (const { work } of chunks) this.claims.add(work);
  }

  /** Reads the chunks before any result, so that one that commits meanwhile shows in one or the other. */
  static async begin(
    transaction: Transaction,
    config: Config,
    workers: readonly WorkerStatus[],
  ): Promise<Round> {
    const chunks = await transaction.query<ChunkRow>(
      `SELECT id, experiment_id AS "experimentId", code, work, priority, worker_id IS NOT NULL AS "isHeld",
              queued_at < now() - interval '${OVERDUE_SECONDS} s' AS "isOverdue"
       FROM chunks`,
    );
    return new Round(transaction, config, workers, chunks);
  }

  /** Withdraws the waiting chunks that no worker is left to take, and offers overdue ones again. */
  async tendQueue(): Promise<void> {
    const waiting = this.chunks.filter((chunk) => !chunk.isHeld);
    const unserved = waiting.filter((chunk) => this.threadsFor(chunk.experimentId, chunk.code) === 0);
    const overdue = waiting.filter((chunk) => chunk.isOverdue && !unserved.includes(chunk));
    const apply = async (statement: string, chunks: ChunkRow[]): Promise<unknown> =>
      chunks.length > 0 &&
      this.transaction.query(`${statement} WHERE id = ANY($1) AND worker_id IS NULL`, [
        chunks.map(({ id }) => id),
      ]);
    await apply('DELETE FROM chunks', unserved);
    await apply('UPDATE chunks SET queued_at = now()', overdue);
    this.toQueue.push(...overdue);
  }

  /** Counts what has been stored for an experiment, hands out more, and ends it when nothing is left. */
  async advance(experiment: ExperimentEntity): Promise<void> {
    const { id, codes, precisionTarget, status, underway } = experiment;
    const own = this.chunks.filter((chunk) => chunk.experimentId === id);
    const threads = Math.max(1, ...codes.map((code) => this.threadsFor(id, code)));
    const precision =
      precisionTarget &&
      new PrecisionCheck(this.transaction, precisionTarget, threads * this.config.chunkSeconds);
    const ledger = new CellLedger(this.transaction, experiment, precision ?? undefined);
    const lastInHand = own
      .flatMap(({ work }) => cellsOf(work))
      .reduce((last, { index }) => Math.max(last, index), -1);

    let open = await ledger.nextPage();
    const finishedChains = new Set<string>();
    const carver = this.carverFor(experiment, own, threads, finishedChains);
    let hasOpenCells = false;
    experiment.underway = 0;
    for (; ; open = await ledger.nextPage()) {
      hasOpenCells ||= open.length > 0;
      experiment.underway += await this.readChains(open, finishedChains);
      carver.carve(open);
      if (ledger.isExhausted || (hasOpenCells && carver.isFull && ledger.position >= lastInHand)) break;
    }

    await this.addChunks(experiment, carver);
    const isStarting = carver.chunks.length > 0 && (status === 'queued' || !experiment.resumedAt);
    if (!hasOpenCells) await this.finish(experiment);
    else if (isStarting) markRunning(experiment);
    if (isStarting || ledger.hasChanged || experiment.status !== status || experiment.underway !== underway) {
      await this.save(experiment);
    }
  }

  private threadsFor(experimentId: string, code: string): number {
    return this.workers.reduce(
      (sum, worker) => sum + (serves(worker, experimentId, code) ? worker.threads : 0),
      0,
    );
  }

  private carverFor(
    { id, codes, pace, total, done }: ExperimentEntity,
    own: readonly ChunkRow[],
    threads: number,
    finishedChains: ReadonlySet<string>,
  ): Carver {
    const { chunkSeconds, chunkSize } = this.config;
    const slotsOf = (code: string): number =>
      CHUNKS_PER_THREAD * this.threadsFor(id, code) - own.filter((chunk) => chunk.code === code).length;
    // Chunks shrink towards the end, so that all threads finish together.
    const evenShare = ((total - done) * (pace ?? Infinity)) / (2 * CHUNKS_PER_THREAD * threads);
    return new Carver({
      slots: new Map(codes.map((code) => [code, slotsOf(code)])),
      claims: this.claims,
      finishedChains,
      seconds: evenShare < chunkSeconds ? Math.max(evenShare, chunkSeconds / 10) : chunkSeconds,
      size: chunkSize,
      pace,
    });
  }

  /** Notes the cells' finished chains, and returns their sweeps so far as a number of whole replications. */
  private async readChains(open: readonly OpenCell[], finishedChains: Set<string>): Promise<number> {
    const cells = new Map(open.filter((cell) => cell.chains > 0).map((cell) => [cell.resultSetId, cell]));
    if (cells.size === 0) return 0;
    const saved = await this.transaction.query<ChainPosition & { finished: boolean }>(
      `SELECT result_set_id AS "resultSetId", replication, chain, sweep, sweeps, finished
       FROM chain_states WHERE result_set_id = ANY($1)`,
      [[...cells.keys()]],
    );
    const keyOf = (chain: ChainPosition): string =>
      chainKey(chain.resultSetId, chain.replication, chain.chain);
    for (const chain of saved) if (chain.finished) finishedChains.add(keyOf(chain));

    const shares = new Map<string, number>();
    for (const chain of [...saved, ...this.workers.flatMap((worker) => worker.chains)]) {
      const cell = cells.get(chain.resultSetId);
      if (!cell || chain.replication > cell.wanted) continue;
      if (cell.stored.some(([first, last]) => first <= chain.replication && chain.replication <= last))
        continue;
      const share = chain.sweep / Math.max(1, chain.sweeps) / cell.chains;
      shares.set(keyOf(chain), Math.max(share, shares.get(keyOf(chain)) ?? 0));
    }
    return [...shares.values()].reduce((sum, share) => sum + share, 0);
  }

  private async addChunks({ id, threadSeconds }: ExperimentEntity, carver: Carver): Promise<void> {
    if (carver.chunks.length === 0) return;
    const priority = priorityAfter(threadSeconds);
    const chunks = carver.chunks.map((chunk) => ({ ...chunk, id: randomUUID(), priority }));
    await this.transaction.query(
      `INSERT INTO chunks (id, experiment_id, code, work, priority)
       SELECT id, $1, code, work, priority
       FROM json_to_recordset($2) AS added (id uuid, code text, work json, priority integer)`,
      [id, JSON.stringify(chunks)],
    );
    this.toQueue.push(...chunks);
  }

  private async finish(experiment: ExperimentEntity): Promise<void> {
    const hasAllFailed = experiment.failed === experiment.total;
    experiment.status = hasAllFailed ? 'failed' : 'completed';
    experiment.error = hasAllFailed ? 'Every replication failed.' : null;
    experiment.finishedAt = new Date();
    experiment.startedAt ??= experiment.finishedAt;
    await this.transaction.query('DELETE FROM chunks WHERE experiment_id = $1', [experiment.id]);
  }

  private async save(experiment: ExperimentEntity): Promise<void> {
    const { id } = experiment;
    await this.transaction.manager.update(ExperimentEntity, id, experiment);
    this.changed.push(id);
  }
}

function markRunning(experiment: ExperimentEntity): void {
  experiment.status = 'running';
  experiment.resumedAt = new Date();
  experiment.startedAt ??= experiment.resumedAt;
  experiment.doneAtResume = experiment.done + experiment.underway;
}
