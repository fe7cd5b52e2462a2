import { failedReplication } from '@gosset/experiment';
import {
  type Batch,
  cellsOf,
  type Chunk,
  type ChunkYield,
  type RunningChain,
  type Work,
} from '@gosset/platform';
import { BatchBuilder } from './batch-builder';
import type { Job, JobResult } from './job';
import { failedChain } from './job-run';
import { Signals } from './signals';
import { type ThreadPool, ThreadStopped } from './thread-pool';

/** A chunk in this worker's hands. */
export class Assignment {
  private signals = new Signals();
  private isPausing = false;
  private readonly cancellation = new AbortController();
  private readonly started = performance.now();

  constructor(
    readonly chunk: Chunk,
    private readonly pool: ThreadPool,
  ) {}

  get seconds(): number {
    return (performance.now() - this.started) / 1000;
  }

  get isAbandoned(): boolean {
    return this.cancellation.signal.aborted;
  }

  get runningChain(): RunningChain | undefined {
    const { work, experimentId } = this.chunk;
    const { sweep, sweeps } = this.signals.position;
    if (work.kind !== 'chain' || sweeps === 0) return undefined;
    const { cell, replication, chain } = work;
    return {
      experimentId,
      cell: cell.index,
      resultSetId: cell.resultSetId,
      replication,
      chain,
      sweep,
      sweeps,
    };
  }

  /** Ends it soon, keeping what is done. */
  pause(): void {
    this.isPausing = true;
    this.signals.askToPause();
  }

  /** Ends it now, keeping nothing. */
  abandon(): void {
    this.cancellation.abort();
  }

  /**
   * When a thread is stopped, only the replication that it was on is tried again, each method on its own.
   * The rest of the chunk is left to be handed out anew.
   */
  async run(job: Job): Promise<JobResult> {
    const first = await this.attempt(job, false);
    if (!(first instanceof ThreadStopped)) return first;
    const batches: Batch[] = [];
    const notReusable: string[] = [];
    const { piece, replication } = this.signals.position;
    let stretch: ChunkYield['stretch'];
    for (const work of suspects(job.work, piece, replication)) {
      const second = await this.attempt({ ...job, work }, first.isForMemory);
      const isStopped = second instanceof ThreadStopped;
      if (!isStopped && !('made' in second)) return second;
      const made = isStopped ? failure(work, replication, second, this.seconds) : second.made;
      if (isStopped) notReusable.push(cellsOf(work)[0].resultSetId);
      batches.push(...made.batches);
      stretch = made.stretch;
    }
    return { made: { batches, stretch, notReusable } };
  }

  private async attempt(job: Job, alone: boolean): Promise<JobResult | ThreadStopped> {
    this.signals = new Signals();
    if (this.isPausing) this.signals.askToPause();
    try {
      return await this.pool[alone ? 'runAlone' : 'run'](job, this.signals, this.cancellation.signal);
    } catch (error) {
      if (error instanceof ThreadStopped) return error;
      throw error;
    }
  }
}

function suspects(work: Work, piece: number, replication: number): Work[] {
  if (work.kind !== 'replications') return [work];
  return work.pieces[piece].cells.map((cell) => ({
    kind: 'replications',
    pieces: [{ cells: [cell], first: replication, last: replication }],
  }));
}

function failure(work: Work, replication: number, cause: ThreadStopped, seconds: number): ChunkYield {
  const error = `stopped twice: ${cause.message}`;
  if (work.kind === 'chain') return { batches: [], stretch: failedChain(work, error, seconds) };
  const builder = new BatchBuilder(cellsOf(work)[0].resultSetId);
  return { batches: [builder.add(failedReplication(replication, error)).finish(seconds)] };
}
