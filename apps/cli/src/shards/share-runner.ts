import { dataBlocks } from '@gosset/experiment';
import type { CellAddress, Chunk, ChunkResult, Config, SavedChain } from '@gosset/platform/launch';
import { RunningChunk } from '@gosset/worker/running-chunk';
import { ThreadPool } from '@gosset/worker/threads';
import { sum } from '@gosset/stats';
import { CommandError } from '../exit';
import { readSlice } from './record-file';
import { unsavedRanges } from './rounds';
import type { SavedWork } from './saved-work';
import { type ShareRange, type ChainAddress, type Share } from './shares';
import { dataOf, pluginPaths, type Study } from './study';

export interface ShareOptions {
  readonly threads: number;
  readonly config: Config;
  /** Whether to run the models in child processes, so that one which crashes its process fails alone. */
  readonly isIsolated?: boolean;
  /** Asks to save what is under way, and to start no more. */
  readonly stop: AbortSignal;
}

type Step = () => Promise<void>;

/** A chunk that ends early hands back its rest, so the first may be small and the next grow quickly. */
const MAX_CHUNK_GROWTH = 8;
const MAX_CHUNK_SIZE = 20_000;

const address = (index: number): CellAddress => ({ index, resultSetId: String(index) });
const sizeOf = ({ first, last }: ShareRange): number => last - first + 1;

/** Computes a share on a worker's thread pool, with the study's folder in place of the database. */
export class ShareRunner {
  private readonly pool: ThreadPool;
  private readonly running = new Set<RunningChunk>();
  private readonly inputs: Map<string, ReturnType<typeof dataOf>>;
  /** Those of models without chains. The next is last. */
  private ranges: ShareRange[] = [];
  private pendingCount = 0;
  private chunkSize = 1;
  private hasFailed = false;

  constructor(
    private readonly study: Study,
    private readonly saved: SavedWork,
    private readonly options: ShareOptions,
  ) {
    process.env.GOSSET_CACHE ||= options.config.cache;
    this.pool = new ThreadPool(options.threads, pluginPaths(study), options.config);
    const datasets = dataBlocks(study.plan.spec).map(({ block }) => block.dataset!);
    this.inputs = new Map(datasets.map((dataset) => [dataset, shared(dataOf(study.files, dataset))]));
    options.stop.addEventListener('abort', () => this.pause());
  }

  /** Fits in `ranges` are combined too, from checkpoints where there are some. The pool is closed afterwards. */
  async run({ ranges, chains }: Share): Promise<void> {
    const hasChains = (cell: number): boolean => this.study.plan.cells[cell].chains > 0;
    const direct = ranges.map((range) => ({
      ...range,
      cells: range.cells.filter((cell) => !hasChains(cell)),
    }));
    this.putBack(direct.filter(({ cells }) => cells.length > 0));
    const fits = ranges.map((range) => ({ ...range, cells: range.cells.filter(hasChains) }));
    const steps = this.chainSteps(chains, fits);
    const lane = async (): Promise<void> => {
      while (!this.isStopping) {
        const step = steps.next().value ?? (this.ranges.length > 0 && (() => this.runReplications()));
        if (!step) return;
        await step().catch((error: unknown) => {
          this.hasFailed = true;
          this.pause();
          throw error;
        });
      }
    };
    const ended = await Promise.allSettled(Array.from({ length: this.options.threads }, lane));
    await this.pool.close();
    for (const each of ended) if (each.status === 'rejected') throw each.reason;
  }

  private get isStopping(): boolean {
    return this.hasFailed || this.options.stop.aborted;
  }

  private pause(): void {
    for (const chunk of this.running) chunk.pause();
  }

  private *chainSteps(
    chains: readonly ChainAddress[],
    fits: readonly ShareRange[],
  ): Generator<Step, undefined> {
    for (const chain of chains) yield () => this.runChain(chain);
    for (const { cells, first, last } of fits) {
      for (let replication = first; replication <= last; replication++) {
        for (const cell of cells) yield* this.fitSteps(cell, replication);
      }
    }
    return undefined;
  }

  /** Whichever chain ends last combines them all. */
  private fitSteps(cell: number, replication: number): Step[] {
    const chains = Array.from({ length: this.study.plan.cells[cell].chains }, (_, chain) => ({
      cell,
      replication,
      chain,
    }));
    let unfinished = chains.length;
    return chains.map((chain) => async () => {
      await this.runChain(chain);
      if (--unfinished > 0 || this.isStopping) return;
      await this.runChunk(
        { kind: 'combine', cell: address(cell), replication },
        [cell],
        await this.checkpoints(chains),
      );
      for (const each of chains) await this.saved.deleteCheckpoint(each);
    });
  }

  private async runChain(place: ChainAddress): Promise<void> {
    const { cell, replication, chain } = place;
    while (!this.isStopping && !this.saved.checkpointOf(place)?.finished) {
      const chunk = { kind: 'chain', cell: address(cell), replication, chain } as const;
      await this.runChunk(chunk, [cell], await this.checkpoints([place]));
    }
  }

  private checkpoints(chains: readonly ChainAddress[]): Promise<SavedChain[]> {
    const saved = chains.flatMap((chain) => this.saved.checkpointOf(chain) ?? []);
    return Promise.all(
      saved.map(async ({ error = null, checkpoint }) => ({ error, checkpoint: await readSlice(checkpoint) })),
    );
  }

  private async runReplications(): Promise<void> {
    const { threads, config } = this.options;
    const taken = this.take(Math.min(this.chunkSize, Math.ceil(this.pendingCount / threads)));
    const ranges = taken.map((range) => ({ ...range, cells: range.cells.map(address) }));
    const { batches } = await this.runChunk(
      { kind: 'replications', ranges },
      taken.flatMap(({ cells }) => cells),
      [],
    );
    this.putBack(taken.flatMap((range) => unsavedRanges(this.saved, range)));
    const growth = config.chunkSeconds / sum(batches.map(({ seconds }) => seconds));
    const size = sum(taken.map(sizeOf)) * Math.min(MAX_CHUNK_GROWTH, growth);
    this.chunkSize = Math.max(1, Math.min(config.chunkSize ?? MAX_CHUNK_SIZE, Math.floor(size)));
  }

  private take(count: number): ShareRange[] {
    const taken: ShareRange[] = [];
    for (let room = count; room > 0 && this.ranges.length > 0;) {
      const range = this.ranges.pop()!;
      const part = { ...range, last: Math.min(range.last, range.first + room - 1) };
      if (part.last < range.last) this.ranges.push({ ...range, first: part.last + 1 });
      taken.push(part);
      room -= sizeOf(part);
      this.pendingCount -= sizeOf(part);
    }
    return taken;
  }

  private putBack(ranges: readonly ShareRange[]): void {
    for (const range of ranges.toReversed()) this.ranges.push(range);
    this.pendingCount += sum(ranges.map(sizeOf));
  }

  private async runChunk(
    definition: Chunk,
    indices: readonly number[],
    chains: SavedChain[],
  ): Promise<ChunkResult> {
    const { config, isIsolated } = this.options;
    const cells = indices.map((index) => this.study.plan.cells[index]);
    const running = new RunningChunk(this.pool);
    this.running.add(running);
    if (this.isStopping) running.pause();
    const reply = await running
      .run({
        definition,
        codes: [...new Set(cells.map(({ code }) => code))],
        tasks: new Map(cells.map(({ index, task }) => [index, task])),
        inputs: this.inputs,
        chains,
        seconds: definition.kind === 'chain' ? config.checkpointSeconds : 2 * config.chunkSeconds,
        isIsolated,
      })
      .finally(() => this.running.delete(running));
    if ('fault' in reply) throw new CommandError(reply.fault);
    if ('isStale' in reply) {
      await this.pool.codes();
      throw new CommandError(
        'this machine has another revision of a model or a package than the study began with; ' +
          'go back to those versions, or start again in another folder',
      );
    }
    await this.saved.save(reply.result);
    return reply.result;
  }
}

/** In shared memory, a file is not copied to a thread for every chunk. */
function shared({ hash, bytes }: ReturnType<typeof dataOf>): ReturnType<typeof dataOf> {
  const copy = new Uint8Array(new SharedArrayBuffer(bytes.length));
  copy.set(bytes);
  return { hash, bytes: copy };
}
