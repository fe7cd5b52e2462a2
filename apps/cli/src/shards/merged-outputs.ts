import { Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import {
  analyse,
  type Analysis,
  analysisFiles,
  dataBlocks,
  type ExperimentSummary,
  type Notice,
  resultFiles,
  tableCsv,
} from '@gosset/experiment';
import { manifestOf } from '@gosset/experiment/api';
import { Config } from '@gosset/platform/launch';
import { sum } from '@gosset/stats';
import { CommandError, exitCodes } from '../exit';
import { type OutputContent, writeOutputs } from '../output/folder';
import { printResults } from '../output/print-results';
import { summaryOf } from './progress';
import type { ShardResults } from './shard-results';
import { dataOf, type Study } from './study';

export interface MergeOptions {
  readonly partial?: boolean;
  readonly store?: boolean;
  readonly json?: boolean;
}

/** Writes and prints the results as `gosset run` does. */
export async function writeMerged(study: Study, results: ShardResults, options: MergeOptions): Promise<void> {
  const { plan, layout } = study;
  const batches = plan.cells.flatMap(({ index }) => results.batches(index));
  const counts = {
    total: sum(results.wanted),
    done: sum(batches.map(({ first, last }) => last - first + 1)),
    failed: sum(batches.map(({ failed }) => failed.length)),
  };
  if (counts.done === 0)
    throw new CommandError('no replication has finished yet, so there is nothing to merge');
  const isPartial = counts.done < counts.total;
  const whole = await analyse(results);
  const analysis = isPartial ? { ...whole, warnings: [partialNotice(counts), ...whole.warnings] } : whole;
  const summary: ExperimentSummary = {
    ...summaryOf(study, counts),
    ...(options.store && { id: await store(study, results) }),
    status: isPartial ? 'cancelled' : counts.failed === counts.done ? 'failed' : 'completed',
    finishedAt: new Date().toISOString(),
  };
  const manifest = manifestOf(summary, plan, analysis, {
    versions: { ...study.versions, code: [...new Set(plan.cells.map(({ code }) => code))] },
    threadSeconds: sum(batches.map(({ seconds }) => seconds)),
  });
  await writeOutputs(layout.out, manifest, (output) => contentOf(output, results, analysis));
  printResults(summary, analysis, { out: layout.out, json: options.json });
  if (options.store && !options.json) console.log(`Stored as the experiment ${summary.id}`);
  if (counts.failed > 0) process.exitCode = exitCodes.someFailed;
}

function partialNotice({ done, total }: { done: number; total: number }): Notice {
  const message =
    `These results hold only ${done.toLocaleString('en')} of ${total.toLocaleString('en')} replications. Quick ` +
    'replications may be over-represented. Finish the shards, and merge without --partial.';
  return { code: 'partial', message, count: 0, cells: 0, examples: [] };
}

async function contentOf(output: string, results: ShardResults, analysis: Analysis): Promise<OutputContent> {
  if (output === 'report.html') return (await import('@gosset/report')).renderReport(analysis);
  if (output in analysisFiles) return analysisFiles[output as keyof typeof analysisFiles](analysis);
  if (output in resultFiles) return resultFiles[output as keyof typeof resultFiles](results);
  const file = analysis.files.find(({ path }) => path === output);
  if (file) return Readable.from([await results.file(file)]).pipe(createGunzip());
  return tableCsv(results, output.slice('tables/'.length, -'.csv'.length));
}

async function store({ plan, files }: Study, results: ShardResults): Promise<string> {
  const { importExperiment } = await import('@gosset/platform');
  const data = dataBlocks(plan.spec).map(({ block }) => dataOf(files, block.dataset!));
  const indices = plan.cells.map(({ index }) => index);
  return importExperiment(new Config(process.env, { logLevel: 'warn' }), {
    plan,
    files: new Map(data.map(({ hash, bytes }) => [hash, bytes])),
    batches: results.contents(),
    notReusable: indices.filter((cell) => results.batches(cell).some((batch) => batch.isLocalFailure)),
  });
}
