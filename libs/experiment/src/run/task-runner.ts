import { messageOf } from '@gosset/data';
import { isChainModel, type ChainModel, type Input, type Model, type Result } from '@gosset/models';
import type { Random } from '@gosset/stats';
import { workspace } from '@gosset/tensor';
import type { Task } from '../plan/plan';
import { generatorMetrics, modelMetrics } from '../registry/catalogue';
import type { Registry } from '../registry/registry';
import type { DataLoader } from './data-loader';
import { decode, encode } from './encoding';
import { inputOf, loadFurther, type FurtherSeries, type Sample } from './input';
import { failedReplication, type Replication } from './outcome';
import { recordResult, type Recording } from './record-result';
import { openSampler, ownCopy, type Sampler } from './sampler';
import { Streams } from './streams';

export interface ChainOptions {
  readonly checkpoint?: Uint8Array;
  /** Asked after each sweep but the last, with the number done. */
  shouldPause?(sweep: number, sweeps: number): boolean;
}

export interface ChainStretch {
  readonly finished: boolean;
  readonly sweep: number;
  readonly sweeps: number;
  readonly checkpoint: Uint8Array;
}

interface Checkpoint {
  readonly sweep: number;
  readonly random: ReturnType<Random['state']>;
  readonly saved: unknown;
}

/** Runs the replications of one task. A model's error is returned as a failed replication. */
export class TaskRunner {
  private constructor(
    private readonly model: Model,
    private readonly params: Record<string, unknown>,
    private readonly streams: Streams,
    private readonly further: FurtherSeries,
    private readonly recording: Recording,
    /** A replication's data. Call it in a workspace. */
    readonly sample: Sampler,
  ) {}

  static async open(task: Task, registry: Registry, loader: DataLoader): Promise<TaskRunner> {
    const model = registry.model(task.model);
    const params = model.params.parse(task.params);
    const generator = 'generator' in task.data ? registry.generator(task.data.generator) : undefined;
    const metrics = { ...modelMetrics(model, params, generator?.name), ...generatorMetrics(generator) };
    const recording = { model: model.name, metricNames: Object.keys(metrics), detailed: task.detailed };
    const streams = new Streams(task);
    const sampler = await openSampler(task.data, streams, registry, loader);
    return new TaskRunner(model, params, streams, await loadFurther(params, loader), recording, sampler);
  }

  run(replication: number): Replication {
    return attempt(replication, () => this.fit(this.sample(replication), replication));
  }

  /** Fits the model to a sample, a chain model's chains one after another. Throws what the model throws. */
  fit(sample: Sample, replication: number): Replication {
    const { model, params } = this;
    if (!isChainModel(model)) {
      return this.record(sample, replication, (input, random) => model.run(input, params, random));
    }
    const checkpoints = Array.from(
      { length: model.chainCount(params) },
      (_, chain) => workspace(() => this.advance(ownCopy(sample), replication, chain, {})).checkpoint,
    );
    return this.combineOn(sample, replication, checkpoints);
  }

  /** Runs a chain, counted from 0, until it ends or pauses. Pauses change none of its draws. */
  runChain(replication: number, chain: number, options: ChainOptions = {}): ChainStretch | { error: string } {
    try {
      return workspace(() => this.advance(this.sample(replication), replication, chain, options));
    } catch (error) {
      return { error: messageOf(error) };
    }
  }

  /** Takes the last checkpoint of each chain, in the chains' order. */
  combine(replication: number, checkpoints: readonly Uint8Array[]): Replication {
    return attempt(replication, () => this.combineOn(this.sample(replication), replication, checkpoints));
  }

  private advance(sample: Sample, replication: number, index: number, options: ChainOptions): ChainStretch {
    const random = this.streams.chain(replication, index);
    const resumed = options.checkpoint && decode<Checkpoint>(options.checkpoint);
    const input = this.input(sample, replication);
    const chain = (this.model as ChainModel).startChain(input, this.params, random, resumed?.saved);
    if (resumed) random.restore(resumed.random);
    const { sweeps } = chain;
    let sweep = resumed?.sweep ?? 0;
    while (sweep < sweeps) {
      chain.sweep(sweep++);
      if (sweep < sweeps && options.shouldPause?.(sweep, sweeps)) break;
    }
    const checkpoint = encode({ sweep, random: random.state(), saved: chain.save() } satisfies Checkpoint);
    return { finished: sweep >= sweeps, sweep, sweeps, checkpoint };
  }

  private combineOn(sample: Sample, replication: number, checkpoints: readonly Uint8Array[]): Replication {
    const chains = checkpoints.map((checkpoint) => decode<Checkpoint>(checkpoint).saved);
    return this.record(sample, replication, (input, random) =>
      (this.model as ChainModel).combine(input, this.params, chains, random),
    );
  }

  private record(
    sample: Sample,
    replication: number,
    fit: (input: Input, random: Random) => Result,
  ): Replication {
    const result = fit(this.input(sample, replication), this.streams.method(replication));
    return recordResult(result, sample, replication, this.recording);
  }

  private input(sample: Sample, replication: number): Input {
    return inputOf(sample, this.recording.detailed, this.further, () => this.streams.common(replication));
  }
}

/** Runs one replication of several tasks that share their data, which is simulated once. */
export function runTogether(runners: readonly TaskRunner[], replication: number): Replication[] {
  if (runners.length < 2) return runners.map((runner) => runner.run(replication));
  try {
    return workspace(() => {
      const sample = runners[0].sample(replication);
      return runners.map((runner) => attempt(replication, () => runner.fit(ownCopy(sample), replication)));
    });
  } catch (error) {
    return runners.map(() => failedReplication(replication, messageOf(error)));
  }
}

function attempt(replication: number, fit: () => Replication): Replication {
  try {
    return workspace(fit);
  } catch (error) {
    return failedReplication(replication, messageOf(error));
  }
}
