import type { DataBlock } from '@gosset/data';
import { isChainModel } from '@gosset/models';
import type { Registry } from '../registry/registry';
import type { DataLoader } from '../run/data-loader';
import { inputOf, loadFurther, type FurtherSeries } from '../run/input';
import { Streams } from '../run/streams';
import { dataBlocks, mapBlocksIn, sourceName, sourceOf } from '../spec/data-blocks';
import { canonical, omit, sha256, unique } from '../spec/plain-data';
import type { Spec } from '../spec/schema';
import { planCandidates, type Candidate } from './candidates';
import { describeColumns } from './columns';
import { checkComparability } from './comparability';
import { checkMemory, planDataCells, type DataCell } from './data-cells';
import { concerning, placed } from './faults';
import { gridSize } from './grid';
import { describeKeys } from './keys';
import type { Cell, Plan, Task } from './plan';
import { resolveSpec } from './resolve-spec';
import { checkStudySize } from './size';

/** Checks a spec against its models and its data, and expands it into cells. Throws an `InputError`. */
export async function planExperiment(spec: Spec, registry: Registry, loader: DataLoader): Promise<Plan> {
  checkStudySize(spec, 'generator' in spec.data ? gridSize(spec.data) : 1);
  const dataCells = await planDataCells(spec, registry, loader);
  checkStudySize(spec, dataCells.length);
  const candidates = planCandidates(spec, registry);
  checkComparability(spec, candidates);
  const { dataHashes, notes, dataWarnings } = await readAllData(spec, loader);
  const further = await loadFurther(
    candidates.map((each) => each.resolved),
    loader,
  );

  const metricLists = candidates.map((each) => JSON.stringify(Object.keys(each.metrics)));
  const metricSets = unique(metricLists);
  const cells: Cell[] = [];
  dataCells.forEach((dataCell, group) => {
    const preview = dataCell.preview();
    for (const [place, candidate] of candidates.entries()) {
      const task = taskOf(spec, dataCell, candidate);
      candidate.blame(() =>
        concerning(describeKeys(dataCell.keys), () => checkFit(task, candidate, preview, further)),
      );
      const code = registry.codeOf(task);
      cells.push({
        index: cells.length,
        group,
        keys: { ...dataCell.keys, ...candidate.keys },
        fingerprint: fingerprintOf(task, code, dataHashes),
        code,
        chains: isChainModel(candidate.model) ? candidate.model.chainCount(candidate.resolved) : 0,
        metricSet: metricSets.indexOf(metricLists[place]),
        task,
      });
    }
  });
  return {
    spec,
    resolvedSpec: resolveSpec(spec, registry),
    ...describeColumns(spec, candidates),
    metricSets: metricSets.map((names) => JSON.parse(names) as string[]),
    dataHashes,
    notes,
    dataWarnings,
    cells,
  };
}

async function readAllData(
  spec: Spec,
  loader: DataLoader,
): Promise<Pick<Plan, 'dataHashes' | 'notes' | 'dataWarnings'>> {
  const hashes = new Map<string, string>();
  const notes: string[] = [];
  const dataWarnings: string[] = [];
  for (const { path, block } of dataBlocks(spec)) {
    const loaded = await loader.load(block).catch((error: unknown) => {
      throw placed(path, error);
    });
    const label = (note: string): string => (path === 'data' ? note : `${sourceName(block)}: ${note}`);
    notes.push(...loaded.notes.map(label));
    dataWarnings.push(...loaded.warnings.map(label));
    hashes.set(sourceOf(block), loaded.hash);
  }
  return { dataHashes: Object.fromEntries(hashes), notes: unique(notes), dataWarnings: unique(dataWarnings) };
}

function taskOf(spec: Spec, { data }: DataCell, { model, params }: Candidate): Task {
  return { seed: spec.seed, data, model: model.name, params, detailed: spec.keepTables ?? 'block' in data };
}

function checkFit(
  task: Task,
  { model, resolved }: Candidate,
  { layout, sample }: ReturnType<DataCell['preview']>,
  further: FurtherSeries,
): void {
  if (!layout) return;
  checkMemory(model.memory?.(resolved, layout) ?? 0, 'one fit');
  model.check?.(resolved, {
    layout,
    generator: 'generator' in task.data ? task.data.generator : undefined,
    input: sample && inputOf(sample, task.detailed, further, () => new Streams(task).common(1)),
  });
}

/** Data enter by their content, so that a renamed file is the same work and a changed one is not. */
function fingerprintOf(task: Task, code: string, dataHashes: Plan['dataHashes']): string {
  const byContent = (block: DataBlock): object => ({
    ...omit(block, 'file', 'dataset'),
    content: dataHashes[sourceOf(block)],
  });
  return sha256(canonical([code, mapBlocksIn(task, byContent)]));
}
