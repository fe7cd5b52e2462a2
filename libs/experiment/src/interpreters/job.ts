import { messageOf } from '@gosset/data';
import { unique } from '../spec/plain-data';
import type { Answer, Interpreter } from './interpreter';
import { InterpreterStopped, stoppedMessage } from './limits';
import type { SampleParts } from './samples';
import type { Target } from './script';
import { Vector } from './values';

/** Replications for one interpreter. Their data come from its own `generator`, or else with each replication. */
export interface Job {
  readonly interpreter: Interpreter;
  readonly generator?: Target;
  readonly models: readonly Target[];
  /** The parts of the generator's sample to send back. */
  readonly exported?: readonly string[];
  readonly replications: readonly JobReplication[];
}

export interface JobReplication {
  /** The generator's, then each model's. */
  seeds(): readonly (readonly number[])[];
  /** Where all have the very same one, as on a dataset, it is sent once. */
  readonly sample?: SampleParts;
}

export interface Answers {
  readonly generator?: Answer;
  /** Where the generator failed, each has its error. */
  readonly models: readonly Answer[];
}

/** An interpreter replies after this many replications, or this long. */
const REPLY_SIZE = 100;
const REPLY_SECONDS = 0.1;
/** Of a long range these go first, so that the interpreter works while the seeds of the rest are made. */
const HEAD_SIZE = 50;

/**
 * Gives the answers of each replication in turn. When the interpreter stops, the culprit is among the replications
 * that it had not yet replied for. Those are run again, one call at a time, and the call that stops it again fails.
 */
export function* runJob(job: Job): Generator<Answers> {
  const { replications } = job;
  for (let done = 0; done < replications.length;) {
    try {
      for (const answers of send({ ...job, replications: replications.slice(done) })) {
        done++;
        yield answers;
      }
    } catch (error) {
      if (!(error instanceof InterpreterStopped || error instanceof Unsendable)) throw error;
      for (const replication of replications.slice(done, done + REPLY_SIZE)) {
        const { answers, isCulprit } = runEachCall(job, replication);
        done++;
        yield answers;
        if (isCulprit) break;
      }
    }
  }
}

/** The data or the arguments have no form in the interpreter's language. */
class Unsendable extends Error {}

function runEachCall(job: Job, replication: JobReplication): { answers: Answers; isCulprit: boolean } {
  const [seeds, { sample }] = [replication.seeds(), replication];
  let isCulprit = false;
  const attempt = (models: readonly Target[], ownSeeds: typeof seeds): Answers => {
    try {
      return [...send({ ...job, models, replications: [{ seeds: () => ownSeeds, sample }] })][0];
    } catch (error) {
      if (!(error instanceof InterpreterStopped || error instanceof Unsendable)) throw error;
      isCulprit = true;
      const failure = { error: error instanceof InterpreterStopped ? stoppedMessage(error) : error.message };
      return { generator: failure, models: [failure] };
    }
  };
  const generator = job.generator && attempt([], [seeds[0]]).generator;
  const models = job.models.map((model, at) =>
    generator?.error === undefined ? attempt([model], [seeds[0], seeds[at + 1]]).models[0] : generator,
  );
  return { answers: { generator, models }, isCulprit };
}

function* send(job: Job): Generator<Answers> {
  const { replications } = job;
  if (replications.length <= 4 * HEAD_SIZE) return yield* exchange(job, encodeRequest(job));
  const head = { ...job, replications: replications.slice(0, HEAD_SIZE) };
  const rest = { ...job, replications: replications.slice(HEAD_SIZE) };
  let request: Buffer | undefined;
  yield* exchange(head, encodeRequest(head), () => (request = encodeRequest(rest)));
  yield* exchange(rest, request!);
}

function* exchange(job: Job, request: Buffer, meanwhile?: () => void): Generator<Answers> {
  const { interpreter, replications } = job;
  const width = 1 + job.models.length;
  for (const [generator, ...models] of interpreter.run(request, replications.length, width, meanwhile)) {
    yield {
      generator: generator ?? undefined,
      models: generator?.error == null ? models : job.models.map(() => generator),
    };
  }
}

function encodeRequest({ interpreter, generator, models, exported = [], replications }: Job): Buffer {
  const { language } = interpreter;
  const parts = unique(models.flatMap(({ fromSample }) => Object.values(fromSample)));
  const seeds = replications.flatMap((replication) => replication.seeds().flat());
  const samples = replications.flatMap(({ sample }) => sample ?? []);
  try {
    return language.encode({
      operation: 'run',
      generator,
      models,
      exported,
      count: replications.length,
      seeds: language.name === 'R' ? new Vector('integer', seeds) : seeds,
      samples: (samples.every((sample) => sample === samples[0]) ? samples.slice(0, 1) : samples).map(
        (sample) => Object.fromEntries(parts.map((part) => [part, sample(part)])),
      ),
      replySize: REPLY_SIZE,
      replySeconds: REPLY_SECONDS,
    });
  } catch (error) {
    throw new Unsendable(messageOf(error));
  }
}
