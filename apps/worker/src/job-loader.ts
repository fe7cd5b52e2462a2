import {
  cellsOf,
  type Chunk,
  ChunkRepository,
  Config,
  contentSlices,
  Database,
  ExperimentRepository,
  gatherSlices,
} from '@gosset/platform';
import { Injectable } from '@nestjs/common';
import type { Job } from './job';

const MOST_CACHED = 8;
/** A chunk is cut to take about `chunkSeconds`. One that takes this many times as long was misjudged. */
const OVERRUN = 2;

/** Fetches what a thread needs to run a chunk. */
@Injectable()
export class JobLoader {
  private readonly contents = new Map<string, Promise<Uint8Array>>();

  constructor(
    private readonly database: Database,
    private readonly chunks: ChunkRepository,
    private readonly experiments: ExperimentRepository,
    private readonly config: Config,
  ) {}

  async load(chunk: Chunk): Promise<Job> {
    const { code, work, experimentId } = chunk;
    const indexes = cellsOf(work).map((cell) => cell.index);
    const [cells, inputs, chains] = await Promise.all([
      this.experiments.cells(experimentId, indexes),
      this.inputs(chunk),
      work.kind === 'replications' ? [] : this.chunks.savedChains(work),
    ]);
    const seconds =
      work.kind === 'chain' ? this.config.checkpointSeconds : OVERRUN * this.config.chunkSeconds;
    return {
      code,
      work,
      tasks: new Map(cells.map((cell) => [cell.index, cell.task])),
      inputs,
      chains,
      seconds,
    };
  }

  private async inputs(chunk: Chunk): Promise<Job['inputs']> {
    const inputs = new Map<string, { hash: string; bytes: Uint8Array }>();
    for (const { reference, hash, size } of await this.chunks.inputs(chunk)) {
      inputs.set(reference, { hash, bytes: await this.content(hash, size) });
    }
    return inputs;
  }

  private content(hash: string, size: number): Promise<Uint8Array> {
    const content = this.contents.get(hash) ?? this.download(hash, size);
    this.contents.delete(hash);
    this.contents.set(hash, content);
    if (this.contents.size > MOST_CACHED) this.contents.delete([...this.contents.keys()][0]);
    content.catch(() => this.contents.delete(hash));
    return content;
  }

  private download(hash: string, size: number): Promise<Uint8Array> {
    return gatherSlices(contentSlices(this.database, hash), new Uint8Array(new SharedArrayBuffer(size)));
  }
}
