import { EventEmitter, once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { buildInfo, type Spec } from '@gosset/experiment';
import {
  ChunkRepository,
  type ChunkResult,
  type ClaimedChunk,
  Config,
  Dispatcher,
  ExperimentUpgrader,
  GoneError,
  type Heartbeat,
  isOutage,
  Logger,
  PollLoop,
  reasonOf,
  type RunningChain,
  type Submission,
  toSubmission,
  WorkerRepository,
} from '@gosset/platform';
import { Injectable } from '@nestjs/common';
import { ChunkLoader } from './chunk-loader';
import { RunningChunk } from './running-chunk';
import { ThreadPool } from './thread-pool';

const HEARTBEAT_MS = 400;
/** In a large cluster the heartbeats slow down, since each lists its worker's chunks, but a lease has five at least. */
const heartbeatMsPer = { worker: 20, thread: 0.3 };
const RETRY_MS = 500;
/** A chunk runs at least this long before it makes way for a young experiment. */
const MIN_SECONDS_BEFORE_PAUSE = 1.5;

interface HeldChunk {
  readonly chunk: ClaimedChunk;
  readonly running: RunningChunk;
}

/** Runs the chunks that the queue offers, and keeps this worker's lease. */
@Injectable()
export class WorkerService {
  /** `stale`: the model code on disk has changed, and only a restart will load it throughout. */
  readonly events = new EventEmitter<{ stale: []; idle: [] }>();
  /** By chunk id. An entry is empty while its claim is under way. */
  private readonly held = new Map<string, HeldChunk | undefined>();
  private readonly heartbeat = new PollLoop(() => this.beat());
  private heartbeatMs = HEARTBEAT_MS;
  private codes: string[] = [];
  private experimentId: string | null = null;
  private isDraining = false;
  private idleSince = Infinity;

  constructor(
    private readonly pool: ThreadPool,
    private readonly loader: ChunkLoader,
    private readonly chunks: ChunkRepository,
    private readonly workers: WorkerRepository,
    private readonly dispatcher: Dispatcher,
    private readonly upgrader: ExperimentUpgrader,
    private readonly config: Config,
    private readonly logger: Logger,
  ) {}

  get idleSeconds(): number {
    return this.held.size > 0 ? -Infinity : (performance.now() - this.idleSince) / 1000;
  }

  async join(experimentId: string | null): Promise<void> {
    this.codes = await this.pool.codes();
    this.experimentId = experimentId;
    await this.workers.expireDeadNeighbours('workers');
    await this.renewLease();
    this.dispatcher.wake();
    this.heartbeat.wake();
    this.upgrader.watchAsWorker({ codes: this.codes, plan: (spec, id) => this.plan(spec, id) }, experimentId);
    this.idleSince = performance.now();
    this.logger.info('Worker started', { threads: this.pool.threads, codes: this.codes });
  }

  /** Asks every chunk to commit what it has, and every chain to save a checkpoint. Resolves when all have. */
  async drain(): Promise<void> {
    this.isDraining = true;
    for (const { running } of this.claimed()) running.pause();
    if (this.held.size > 0) await once(this.events, 'idle');
  }

  async leave(): Promise<void> {
    for (const { running } of this.claimed()) running.abandon();
    await this.heartbeat.stop();
    await this.workers.leave().catch((error: unknown) => this.logger.warn('Could not end the lease', error));
  }

  /**
   * Resolves when the worker can take another chunk. That is before the commit, so that no thread waits for the
   * database, unless every thread has a commit under way already.
   */
  process(chunkId: string): Promise<void> {
    return new Promise((resolve) => {
      const onComputed = (): void => void (this.held.size < 2 * this.pool.threads && resolve());
      void this.take(chunkId, onComputed).then(resolve);
    });
  }

  /** Never throws: a chunk that is not committed is released, and its work handed out again. */
  private async take(chunkId: string, onComputed: () => void): Promise<void> {
    if (this.held.has(chunkId)) return;
    this.held.set(chunkId, undefined);
    try {
      const chunk = await this.chunks.claim(chunkId);
      if (!chunk) return;
      const held = { chunk, running: new RunningChunk(this.pool) };
      this.held.set(chunkId, held);
      const isCommitted = !this.isDraining && (await this.runAndCommit(held, onComputed));
      if (!isCommitted) await this.chunks.release(chunkId);
      this.dispatcher.chunkEnded();
    } catch (error) {
      this.logger.warn('Gave up a chunk', error, { chunkId });
    } finally {
      this.held.delete(chunkId);
      this.idleSince = performance.now();
      if (this.held.size === 0) this.events.emit('idle');
    }
  }

  private claimed(): HeldChunk[] {
    return [...this.held.values()].filter((held) => held !== undefined);
  }

  private async runAndCommit({ chunk, running }: HeldChunk, onComputed: () => void): Promise<boolean> {
    try {
      const reply = await running.run(await this.loader.load(chunk));
      if ('result' in reply) {
        onComputed();
        return await this.commit(chunk, reply.result);
      }
      if ('fault' in reply) throw new Error(reply.fault);
      void this.drain();
      this.events.emit('stale');
    } catch (error) {
      if (isOutage(error)) throw error;
      const isWithdrawn = running.isAbandoned || error instanceof GoneError;
      if (!isWithdrawn) await this.dispatcher.fail(chunk.experimentId, reasonOf(error));
    }
    return false;
  }

  /** Keeps trying through an outage for as long as the lease could last. */
  private async commit(chunk: ClaimedChunk, result: ChunkResult): Promise<boolean> {
    for (const deadline = Date.now() + 1000 * this.config.leaseSeconds; ; await delay(RETRY_MS)) {
      try {
        return await this.chunks.commit(chunk, result);
      } catch (error) {
        if (!isOutage(error) || Date.now() > deadline) throw error;
      }
    }
  }

  private async plan(spec: Spec, experimentId: string): Promise<Submission> {
    const inputs = await this.loader.loadInputs(await this.chunks.inputs(experimentId));
    return toSubmission(await this.pool.plan(spec, inputs), [], buildInfo.version);
  }

  private async beat(): Promise<number> {
    try {
      const claimed = this.claimed();
      const heartbeat = await this.renewLease();
      const { held, workers, threads } = heartbeat;
      const stillHeld = new Set(held);
      for (const { chunk, running } of claimed) if (!stillHeld.has(chunk.id)) running.abandon();
      claimed.find((each) => isInTheWay(each, heartbeat))?.running.pause();
      // An outage can swallow the answer to a claim, or a release.
      for (const id of held) if (!this.held.has(id)) await this.chunks.release(id);
      this.dispatcher.shareWith(heartbeat);
      const shared = Math.max(heartbeatMsPer.worker * workers, heartbeatMsPer.thread * threads);
      this.heartbeatMs = Math.max(HEARTBEAT_MS, Math.min(shared, 200 * this.config.leaseSeconds));
    } catch (error) {
      this.logger.warn('Could not renew the lease', error);
    }
    return this.heartbeatMs;
  }

  private renewLease(): Promise<Heartbeat> {
    const { codes, experimentId } = this;
    const chains = this.claimed().flatMap(runningChain);
    return this.workers.renewLease({ threads: this.pool.threads, codes, experimentId, chains });
  }
}

function isInTheWay({ chunk, running }: HeldChunk, { newcomers, hasUrgent }: Heartbeat): boolean {
  const canPause = !running.isPausing && running.seconds > MIN_SECONDS_BEFORE_PAUSE;
  return canPause && (hasUrgent || newcomers.some((id) => id !== chunk.experimentId));
}

function runningChain({ chunk: { definition, experimentId }, running }: HeldChunk): RunningChain[] {
  const { sweep, sweeps } = running.position;
  if (definition.kind !== 'chain' || sweeps === 0) return [];
  const { cell, replication, chain } = definition;
  return [
    { experimentId, cell: cell.index, resultSetId: cell.resultSetId, replication, chain, sweep, sweeps },
  ];
}
