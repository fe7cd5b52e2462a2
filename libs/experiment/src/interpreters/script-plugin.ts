import { InputError } from '@gosset/data';
import type { AnyGenerator, DataSimulation, DirectModel, Metric } from '@gosset/models';
import { realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { canonical, sha256 } from '../spec/plain-data';
import type { DefinitionDescription } from './description';
import { Interpreter, type Answer } from './interpreter';
import { runJob } from './job';
import type { Language } from './language';
import { resultOf } from './results';
import { ALL_PARTS, GeneratedSample, partsOfSample } from './samples';
import { Script, seedOf } from './script';

/** Raise it when the packages seed a call, or convert its data, in a way that changes results. */
const HOST_REVISION = 1;
const MAX_HEADLINES = 4;

export interface ScriptPlugin {
  readonly models: readonly DirectModel[];
  readonly generators: readonly AnyGenerator[];
  readonly hashes: ReadonlyMap<DirectModel | AnyGenerator, string>;
  readonly codeHash: string;
  readonly directory: string;
  readonly versions: Readonly<Record<string, string>>;
  /** Those that it sources, imports or reads. */
  readonly files: readonly string[];
  close(): void;
}

/** Loads plugins of one language into one interpreter, so that any object can pass between their definitions. */
export function loadScripts(language: Language, files: readonly string[], listFiles = false): ScriptPlugin[] {
  // Both languages report their working directory without links.
  const paths = files.map((file) => join(realpathSync(dirname(file)), basename(file)));
  const interpreter = new Interpreter(language, paths, listFiles);
  const empty = interpreter.description.plugins.findIndex(({ definitions }) => definitions.length === 0);
  if (empty < 0) return paths.map((_, place) => pluginOf(interpreter, place));
  interpreter.close();
  const makers =
    language.name === 'R' ? 'gosset_model or gosset_generator' : '@gosset.model or @gosset.generator';
  throw new InputError(`the plugin ${files[empty]} defines nothing with ${makers}`);
}

function pluginOf(interpreter: Interpreter, place: number): ScriptPlugin {
  const { language, description: loaded } = interpreter;
  const { definitions, files } = loaded.plugins[place];
  const models: DirectModel[] = [];
  const generators: AnyGenerator[] = [];
  const hashes = new Map<DirectModel | AnyGenerator, string>();
  const versions: Record<string, string> = { [language.name]: loaded.version };
  for (const description of definitions) {
    const { kind, hash, metrics, packages } = description;
    const script = new Script(interpreter, place, description);
    const definition = script.standsBehind((kind === 'model' ? modelOf : generatorOf)(script, description));
    if ('run' in definition) models.push(definition);
    else generators.push(definition);
    const code = [HOST_REVISION, language.name, loaded.version, packages, hash, description.arguments];
    hashes.set(definition, shortHash([...code, Object.keys(metrics).sort()]));
    for (const [name, version] of Object.entries(packages)) versions[`${language.name}:${name}`] = version;
  }
  return {
    models,
    generators,
    hashes,
    codeHash: shortHash([...hashes.values()]),
    directory: dirname(interpreter.paths[place]),
    versions,
    files: [...files, ...definitions.flatMap((definition) => definition.files)],
    close: () => interpreter.close(),
  };
}

function shortHash(value: unknown): string {
  return sha256(canonical(value)).slice(0, 16);
}

function commonParts(
  script: Script,
  { name, description, revision, depends }: DefinitionDescription,
): Pick<AnyGenerator, 'name' | 'description' | 'params' | 'revision' | 'depends'> {
  return {
    name,
    description: description ?? `The ${script.interpreter.language.name} function ${name}.`,
    params: script.signature.schema(),
    revision: revision ?? undefined,
    depends,
  };
}

function modelOf(script: Script, description: DefinitionDescription): DirectModel {
  const { interpreter, name, signature } = script;
  const metrics = Object.entries(description.metrics).map(([metric, better], at): [string, Metric] => [
    metric,
    {
      description: `Reported by ${name}.`,
      headline: at < MAX_HEADLINES,
      ...(better !== 'none' && { better }),
    },
  ]);
  return {
    ...commonParts(script, description),
    metrics: Object.fromEntries(metrics),
    forecasts: signature.settings.includes('horizons'),
    check() {
      if (interpreter.description.hasNumpy !== false || Object.keys(signature.fromSample).length === 0)
        return;
      throw new InputError(
        `${name} needs the Python package numpy to take a series; install it, or set GOSSET_PYTHON`,
      );
    },
    run(input, params, random) {
      const { data, truth, detailed } = input;
      const sample =
        data === undefined ? { series: input.series, future: input.future, truth } : { data, truth };
      const replications = [{ seeds: () => [seedOf(random), seedOf(random)], sample: partsOfSample(sample) }];
      const [{ models }] = runJob({ interpreter, models: [script.modelTarget(params, input)], replications });
      return resultOf(succeeded(models[0]), {
        name,
        language: interpreter.language,
        detailed,
        layout: sample.series,
      });
    },
  };
}

function generatorOf(script: Script, description: DefinitionDescription): AnyGenerator {
  const { interpreter, name } = script;
  return {
    ...commonParts(script, description),
    metrics: Object.fromEntries(
      Object.keys(description.metrics).map((metric) => [metric, `Reported by ${name}.`]),
    ),
    generate(params, random, cellRandom) {
      const target = script.generatorTarget(params, cellRandom);
      const replications = [{ seeds: () => [seedOf(random)] }];
      const [{ generator }] = runJob({
        interpreter,
        generator: target,
        models: [],
        exported: ALL_PARTS,
        replications,
      });
      return new GeneratedSample(name, succeeded(generator!)).forJavaScript() as DataSimulation;
    },
  };
}

function succeeded(answer: Answer): Answer {
  if (answer.error != null) throw new Error(answer.error);
  return answer;
}
