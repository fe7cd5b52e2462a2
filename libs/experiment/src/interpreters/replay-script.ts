import { workspace } from '@gosset/tensor';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { unique } from '../spec/plain-data';
import { runJob } from './job';
import { pythonPackageFolder, rPackageScript, type Language } from './language';
import { generatorTargetOf, modelTargetOf, type Runner } from './runner';
import { ALL_PARTS, GeneratedSample, partsOfSample } from './samples';
import { Script, seedOf, type Target } from './script';
import { Vector } from './values';

export interface ReplayScript {
  readonly language: Language['name'];
  readonly lines: readonly string[];
}

interface Step {
  readonly path: string;
  readonly target: Target;
  readonly seed: readonly number[];
}

/** The sample comes from a generator in the same language, or else from a file. */
interface Steps {
  readonly generator?: Step;
  readonly sampleFile?: string;
  readonly model?: Step;
}

/**
 * The lines that rebuild a replication's data and seed at an R or Python prompt, and then call its model.
 * Data that were made elsewhere go to a temporary file, which the lines read. Undefined where all is JavaScript.
 */
export function replayScript(runner: Runner, replication: number): ReplayScript | undefined {
  const [model, generator] = [Script.of(runner.model), Script.of(runner.generator)];
  const interpreter = (model ?? generator)?.interpreter;
  if (!interpreter) return undefined;
  const { language, paths } = interpreter;
  const stepOf = (target: Target, seed: number[]): Step => ({ path: paths[target.plugin], target, seed });
  const modelStep =
    model &&
    stepOf(
      workspace(() => modelTargetOf(runner)),
      seedOf(runner.streams.method(replication)),
    );
  const steps =
    generator?.interpreter === interpreter
      ? {
          generator: stepOf(generatorTargetOf(runner)!, seedOf(runner.streams.data(replication))),
          model: modelStep,
        }
      : { sampleFile: save(language, sampleOf(runner, replication, modelStep!.target)), model: modelStep };
  return { language: language.name, lines: (language.name === 'R' ? rLines : pythonLines)(steps, language) };
}

function sampleOf(runner: Runner, replication: number, { fromSample }: Target): object {
  return workspace(() => {
    const script = Script.of(runner.generator);
    let parts = script ? undefined : partsOfSample(runner.sample(replication));
    if (script) {
      const replications = [{ seeds: () => [seedOf(runner.streams.data(replication))] }];
      const job = {
        interpreter: script.interpreter,
        generator: generatorTargetOf(runner),
        models: [],
        replications,
      };
      const [{ generator: answer }] = runJob({ ...job, exported: ALL_PARTS });
      if (answer!.error != null) throw new Error(answer!.error);
      parts = new GeneratedSample(script.name, answer!).forOtherLanguage;
    }
    return Object.fromEntries(
      unique(['data', ...Object.values(fromSample)] as const).map((part) => [part, parts!(part)]),
    );
  });
}

function save(language: Language, value: unknown): string {
  const path = join(
    mkdtempSync(join(tmpdir(), 'gosset-replay-')),
    language.name === 'R' ? 'value.rds' : 'value.json',
  );
  writeFileSync(path, language.encode(value));
  return path;
}

/** JSON's escapes are R's and Python's too. */
const text = (value: string): string => JSON.stringify(value);

function rLines({ generator, sampleFile, model }: Steps, language: Language): string[] {
  const name = (given: string): string => (/^[a-z][\w.]*$/i.test(given) ? given : `\`${given}\``);
  const scalar = (value: unknown, type = 'double'): string | undefined => {
    if (typeof value === 'string') return text(value);
    if (typeof value === 'boolean') return value ? 'TRUE' : 'FALSE';
    // R may read the last digit of a long number otherwise.
    if (typeof value !== 'number' || String(value).length > 12) return undefined;
    return type === 'integer' ? `${value}L` : String(value);
  };
  const literal = (value: unknown): string => {
    const isShort = value instanceof Vector && !value.details.shape && value.values.length > 0;
    const items = isShort
      ? value.values.map((item) => scalar(item, value.type))
      : [value === null ? 'NULL' : scalar(value)];
    if (items.includes(undefined)) return `readRDS(${text(save(language, value))})`;
    return items.length === 1 ? items[0]! : `c(${items.join(', ')})`;
  };
  const call = ({ target }: Step): string => {
    const given = [
      ...Object.entries(target.fromSample).map(
        ([key, part]) => `${name(key)} = ${part === 'data' ? part : `sample$${part}`}`,
      ),
      ...Object.entries(target.arguments).map(([key, value]) => `${name(key)} = ${literal(value)}`),
    ];
    return `${name(target.name)}(${given.join(', ')})`;
  };
  const seed = (step: Step): string => `gosset_seed(c(${step.seed.slice(0, 2).join(', ')}))`;
  const load = (step: Step): string => `gosset:::load_for_replay(${text(step.path)})`;
  return [
    `source(${text(rPackageScript())})`,
    ...(generator
      ? [load(generator), seed(generator), `sample <- gosset:::as_sample(${call(generator)})`]
      : [`sample <- readRDS(${text(sampleFile!)})`]),
    ...(model && model.path !== generator?.path ? [load(model)] : []),
    'data <- sample$data',
    ...(model ? [seed(model), `result <- ${call(model)}`] : []),
  ];
}

function pythonLines({ generator, sampleFile, model }: Steps, language: Language): string[] {
  const literal = (value: unknown): string => {
    if (typeof value === 'boolean') return value ? 'True' : 'False';
    if (typeof value !== 'object' || value === null) return value == null ? 'None' : JSON.stringify(value);
    if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`;
    if (value.constructor.name !== 'Object') return `replay.read(${text(save(language, value))})`;
    return `{${Object.entries(value)
      .map(([key, item]) => `${text(key)}: ${literal(item)}`)
      .join(', ')}}`;
  };
  const prepare = ({ target, seed }: Step): string => {
    const parts = Object.entries(target.fromSample).map(
      ([key, part]) => `, ${key}=${part === 'data' ? part : `sample.get("${part}")`}`,
    );
    return `replay.seeded(plugin, ${text(target.name)}, ${literal(seed)}, ${literal(target.arguments)}${parts.join('')})`;
  };
  const load = (step: Step): string => `plugin = replay.load(${text(step.path)})`;
  return [
    `import sys; sys.path.insert(0, ${text(pythonPackageFolder())})`,
    'from gosset import replay',
    ...(generator
      ? [load(generator), `sample = replay.as_sample(${prepare(generator)}())`]
      : [`sample = replay.read(${text(sampleFile!)})`]),
    ...(model && model.path !== generator?.path ? [load(model)] : []),
    'data = sample["data"]',
    ...(model ? [`method = ${prepare(model)}`, 'result = method()'] : []),
  ];
}
