import { failedReplication, runTogether, type TaskRunner } from '@gosset/experiment';
import type {
  Batch,
  CellAddress,
  ChainStretch,
  ChainWork,
  ChunkYield,
  CombineWork,
  Piece,
} from '@gosset/platform';
import { BatchBuilder } from './batch-builder';
import type { Job } from './job';
import type { Signals } from './signals';

/** A chunk ends early once it holds this much of tables and files. */
const MOST_BYTES = 16 * 1024 ** 2;
/** Postgres stores no value above 1 GB. */
const LARGEST_CHECKPOINT = 1e9;

/** One job on a thread. */
export class JobRun {
  private readonly started = performance.now();
  private bytes = 0;

  constructor(
    private readonly job: Job,
    private readonly signals: Signals,
    private readonly open: (cell: CellAddress) => Promise<TaskRunner>,
  ) {}

  async run(): Promise<ChunkYield> {
    const { work } = this.job;
    if (work.kind === 'replications') return { batches: await this.runPieces(work.pieces) };
    this.signals.begin(0, work.replication);
    const runner = await this.open(work.cell);
    return work.kind === 'chain'
      ? { batches: [], stretch: this.runChain(runner, work) }
      : { batches: [this.combine(runner, work)] };
  }

  private get seconds(): number {
    return (performance.now() - this.started) / 1000;
  }

  private get shouldStop(): boolean {
    return this.signals.shouldPause || this.seconds >= this.job.seconds || this.bytes > MOST_BYTES;
  }

  private async runPieces(pieces: readonly Piece[]): Promise<Batch[]> {
    const batches: Batch[] = [];
    for (const [place, piece] of pieces.entries()) {
      batches.push(...(await this.runPiece(piece, place)));
      if (this.shouldStop) break;
    }
    return batches;
  }

  private async runPiece({ cells, first, last }: Piece, place: number): Promise<Batch[]> {
    const [secondsBefore, bytesBefore] = [this.seconds, this.bytes];
    this.signals.begin(place, first);
    const runners: TaskRunner[] = [];
    for (const cell of cells) runners.push(await this.open(cell));
    const builders = cells.map((cell) => new BatchBuilder(cell.resultSetId));
    for (let replication = first; replication <= last; replication++) {
      this.signals.begin(place, replication);
      const finished = runTogether(runners, replication);
      this.bytes = builders.reduce(
        (sum, builder, index) => sum + builder.add(finished[index]).bytes,
        bytesBefore,
      );
      if (this.shouldStop) break;
    }
    const secondsEach = (this.seconds - secondsBefore) / cells.length;
    return builders.map((builder) => builder.finish(secondsEach));
  }

  private runChain(runner: TaskRunner, work: ChainWork): ChainStretch {
    const { replication, chain, cell } = work;
    const progress = runner.runChain(replication, chain, {
      checkpoint: this.job.chains[0]?.checkpoint,
      shouldPause: (sweep, sweeps) => {
        this.signals.swept(sweep, sweeps);
        return this.shouldStop;
      },
    });
    if ('error' in progress) return failedChain(work, progress.error, this.seconds);
    if (progress.checkpoint.length > LARGEST_CHECKPOINT) {
      return failedChain(work, "a chain's draws take more than 1 GB; keep fewer, or thin them", this.seconds);
    }
    return { resultSetId: cell.resultSetId, replication, chain, ...progress, seconds: this.seconds };
  }

  private combine(runner: TaskRunner, { cell, replication }: CombineWork): Batch {
    const { chains } = this.job;
    const error = chains.find((chain) => chain.error !== null)?.error;
    const checkpoints = chains.map((chain) => chain.checkpoint);
    const finished =
      error == null ? runner.combine(replication, checkpoints) : failedReplication(replication, error);
    return new BatchBuilder(cell.resultSetId).add(finished).finish(this.seconds);
  }
}

export function failedChain(
  { cell, replication, chain }: ChainWork,
  error: string,
  seconds: number,
): ChainStretch {
  const ended = { finished: true, sweep: 1, sweeps: 1, checkpoint: new Uint8Array() };
  return { resultSetId: cell.resultSetId, replication, chain, ...ended, error, seconds };
}
