import type { Generator, Model } from '@gosset/models';
import { analyse } from './analysis/analyse';
import type { Analysis } from './analysis/analysis';
import { Precision } from './analysis/precision';
import type { Results } from './analysis/results';
import { resultsCsv, tableCsv } from './output/csv';
import type { Plan } from './plan/plan';
import { planExperiment } from './plan/plan-experiment';
import { loadPlugin } from './registry/plugin';
import { Registry } from './registry/registry';
import { DataLoader } from './run/data-loader';
import { fileSource } from './run/file-source';
import type { Replication } from './run/outcome';
import { runTogether, TaskRunner } from './run/task-runner';
import { checkSpec } from './spec/check';
import { parseSpec } from './spec/parse';
import type { SpecInput } from './spec/schema';

export interface RunOptions {
  /** The folder that a spec's files are relative to. The working directory by default. */
  readonly directory?: string;
  /** Paths of plugin modules. */
  readonly plugins?: readonly string[];
  readonly models?: readonly Model[];
  readonly generators?: readonly Generator[];
}

export interface ExperimentRun {
  readonly analysis: Analysis;
  readonly results: Results;
  /** The text of results.csv. */
  resultsCsv(): Promise<string>;
  /** The text of one of the models' tables. */
  tableCsv(name: string): Promise<string>;
}

/**
 * Runs a spec, given as an object or as YAML, on this thread and with no database. Its numbers are those of
 * `gosset run`. Throws an `InputError` for a bad spec.
 */
export async function runExperiment(
  spec: SpecInput | string,
  options: RunOptions = {},
): Promise<ExperimentRun> {
  const { directory = '.', plugins = [], models = [], generators = [] } = options;
  const loaded = await Promise.all(plugins.map(loadPlugin));
  const registry = new Registry([...loaded, { models, generators, codeHash: 'local' }]);
  const loader = new DataLoader(fileSource(directory));
  const plan = await planExperiment(
    checkSpec(typeof spec === 'string' ? parseSpec(spec) : spec),
    registry,
    loader,
  );
  const replications: Replication[][] = [];
  while (replications.length < plan.cells.length) {
    replications.push(...(await runGroup(plan, replications.length, registry, loader)));
  }
  const results = resultsInMemory(plan, replications);
  return {
    analysis: await analyse(results),
    results,
    resultsCsv: () => joined(resultsCsv(results)),
    tableCsv: (name) => joined(tableCsv(results, name)),
  };
}

async function runGroup(
  plan: Plan,
  start: number,
  registry: Registry,
  loader: DataLoader,
): Promise<Replication[][]> {
  const runs: { runner: TaskRunner; precision: Precision; done: Replication[] }[] = [];
  for (let index = start; plan.cells[index]?.group === plan.cells[start].group; index++) {
    const runner = await TaskRunner.open(plan.cells[index].task, registry, loader);
    runs.push({ runner, precision: new Precision(plan.spec), done: [] });
  }
  for (let replication = 1, active = runs; active.length > 0; replication++) {
    const finished = runTogether(
      active.map(({ runner }) => runner),
      replication,
    );
    active.forEach(({ precision, done }, index) => {
      done.push(finished[index]);
      precision.add(finished[index].outcome);
    });
    active = active.filter(({ precision }) => precision.stoppedAt !== replication);
  }
  return runs.map(({ done }) => done);
}

function resultsInMemory(plan: Plan, replications: readonly Replication[][]): Results {
  return {
    plan,
    async *outcomes(cell) {
      yield replications[cell.index].map(({ outcome }) => outcome);
    },
    async *details(cell) {
      for (const { outcome, details } of replications[cell.index]) {
        if (details) yield { replication: outcome.replication, details };
      }
    },
  };
}

async function joined(pieces: AsyncIterable<string>): Promise<string> {
  let text = '';
  for await (const piece of pieces) text += piece;
  return text;
}
