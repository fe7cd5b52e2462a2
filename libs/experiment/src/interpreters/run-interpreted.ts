import { messageOf } from '@gosset/data';
import { inWorkspace, workspace } from '@gosset/tensor';
import { deepCopy } from '../run/deep-copy';
import { failedReplication, type Replication } from '../run/outcome';
import type { Sample } from '../run/sampler';
import { unique } from '../spec/plain-data';
import type { Answer, Interpreter } from './interpreter';
import { runJob, type Answers, type Job } from './job';
import { resultOf } from './results';
import { generatorTargetOf, modelTargetOf, type Runner } from './runner';
import { ALL_PARTS, GeneratedSample, partsOfSample, SCORING_PARTS, type SampleParts } from './samples';
import { Script, seedOf } from './script';

/** A chunk is usually shorter. A longer range goes in parts, since all of a part's seeds are made first. */
const MAX_RANGE = 5000;
/** Samples that pass between languages are held in memory, so only this much work is done at a time. */
const CROSSING_MS = 50;
const MAX_CROSSING = 100;

/** One replication's data, in whichever language they were made. */
interface Source {
  readonly parts: SampleParts;
  readonly truth?: unknown;
  forScoring(): Sample;
  forJavaScript(): Sample;
}

/** Runs a range of replications of tasks that share their data, where a generator or a model is in R or Python. */
export function* runInterpreted(
  runners: readonly Runner[],
  first: number,
  last: number,
): Generator<Replication[]> {
  const [{ generator }] = runners;
  const homes = unique([...runners.map(homeOf), ...(generator ? [Script.of(generator)?.interpreter] : [])]);
  const observed = generator ? undefined : sourceOf(runners[0], first);
  for (let next = first, size = homes.length === 1 ? MAX_RANGE : 1; next <= last;) {
    const replications = Array.from({ length: Math.min(size, last - next + 1) }, (_, at) => next + at);
    next += replications.length;
    if (homes.length === 1) {
      yield* runInOne(runners, replications, observed);
      continue;
    }
    const start = performance.now();
    yield* runAcross(runners, replications, observed);
    size = performance.now() - start < CROSSING_MS ? Math.min(MAX_CROSSING, 2 * size) : Math.ceil(size / 2);
  }
}

function homeOf({ model }: Runner): Interpreter | undefined {
  return Script.of(model)?.interpreter;
}

/** The interpreter has the whole range, and works on while its answers are recorded. */
function* runInOne(
  runners: readonly Runner[],
  replications: number[],
  observed?: Source,
): Generator<Replication[]> {
  const job = observed
    ? jobOf(runners, replications, () => observed)
    : generatorJob(runners[0], runners, replications, SCORING_PARTS);
  let at = 0;
  for (const { generator, models } of runJob(job)) {
    const replication = replications[at++];
    const source = observed ?? generatedSource(runners[0], generator!);
    yield runners.map((runner, index) => record(runner, replication, source, models[index]));
  }
}

/** The data are made in the generator's language, and then taken to each of the others. */
function* runAcross(
  runners: readonly Runner[],
  replications: number[],
  observed?: Source,
): Generator<Replication[]> {
  const [lead] = runners;
  const origin = Script.of(lead.generator)?.interpreter;
  const groupIn = (home: Interpreter): Runner[] => runners.filter((runner) => homeOf(runner) === home);
  const answers = new Map<Interpreter, Answers[]>();
  if (origin) answers.set(origin, [...runJob(generatorJob(lead, groupIn(origin), replications, ALL_PARTS))]);
  const sources = replications.map(
    (replication, at) =>
      observed ??
      (origin ? generatedSource(lead, answers.get(origin)![at].generator!) : sourceOf(lead, replication)),
  );
  for (const home of unique(runners.flatMap((runner) => homeOf(runner) ?? []))) {
    if (home !== origin)
      answers.set(home, [...runJob(jobOf(groupIn(home), replications, (at) => sources[at]))]);
  }
  for (const [at, replication] of replications.entries()) {
    yield runners.map((runner) => {
      const home = homeOf(runner);
      if (home)
        return record(
          runner,
          replication,
          sources[at],
          answers.get(home)![at].models[groupIn(home).indexOf(runner)],
        );
      const sample = (): Sample => (origin ? sources[at].forJavaScript() : runner.sample(replication));
      return attempt(replication, () => workspace(() => runner.fit(sample(), replication)));
    });
  }
}

function generatorJob(
  lead: Runner,
  runners: readonly Runner[],
  replications: number[],
  exported: string[],
): Job {
  return {
    interpreter: Script.of(lead.generator)!.interpreter,
    generator: generatorTargetOf(lead),
    models: workspace(() => runners.map(modelTargetOf)),
    exported,
    replications: replications.map((replication) => ({ seeds: () => seedsOf(lead, runners, replication) })),
  };
}

function jobOf(runners: readonly Runner[], replications: number[], sourceAt: (at: number) => Source): Job {
  return {
    interpreter: homeOf(runners[0])!,
    models: workspace(() => runners.map(modelTargetOf)),
    replications: replications.map((replication, at) => ({
      seeds: () => seedsOf(runners[0], runners, replication),
      sample: sourceAt(at).parts,
    })),
  };
}

function seedsOf(lead: Runner, runners: readonly Runner[], replication: number): number[][] {
  return [lead.streams.data(replication), ...runners.map(({ streams }) => streams.method(replication))].map(
    seedOf,
  );
}

function sourceOf(runner: Runner, replication: number): Source {
  try {
    // A copy, since a generator may fill the same array again.
    const sample = deepCopy(inWorkspace(() => runner.sample(replication)));
    return { parts: partsOfSample(sample), forScoring: () => sample, forJavaScript: () => sample };
  } catch (error) {
    return failedSource(messageOf(error));
  }
}

function generatedSource({ generator }: Runner, answer: Answer): Source {
  if (answer.error != null) return failedSource(answer.error);
  const sample = new GeneratedSample(generator!.name, answer);
  return {
    parts: sample.forOtherLanguage,
    truth: sample.truth,
    forScoring: () => sample.forScoring(),
    forJavaScript: () => sample.forJavaScript(),
  };
}

function failedSource(message: string): Source {
  const fail = (): never => {
    throw new Error(message);
  };
  return { parts: fail, forScoring: fail, forJavaScript: fail };
}

function record(runner: Runner, replication: number, source: Source, answer: Answer): Replication {
  return attempt(replication, () => {
    const sample = source.forScoring();
    if (answer.error != null) return failedReplication(replication, answer.error);
    const { name, interpreter, signature } = Script.of(runner.model)!;
    const { language } = interpreter;
    const context = {
      name,
      language,
      detailed: runner.task.detailed,
      truth: source.truth,
      layout: sample.series,
    };
    return runner.record(
      resultOf(answer, context),
      sample,
      replication,
      signature.settings.includes('level'),
    );
  });
}

function attempt(replication: number, work: () => Replication): Replication {
  try {
    return work();
  } catch (error) {
    return failedReplication(replication, messageOf(error));
  }
}
