import { InputError } from '@gosset/data';
import { readLimits } from '@gosset/data/read';
import {
  type AppendedVersion,
  counted,
  type DataPreview,
  type Dataset,
  type DatasetVersion,
  type StoredVersion,
} from '@gosset/experiment';
import type { ApiClient } from '../client/api-client';
import { collectPages } from '../client/pages';
import { withSession } from '../client/session';
import { readUserFile } from '../client/submit';
import type { ServerOptions } from '../options';
import { table } from '../terminal/table';
import { minuteOf, printable, printJson } from '../terminal/text';
import { dataKeysOf, printNotes } from './data-read';

type Options = ServerOptions & { readonly json?: boolean };

function datasetPath(reference: string): string {
  // URLs resolve these two away.
  if (/^\.{0,2}$/.test(reference)) throw new InputError(`"${reference}" cannot name a dataset`);
  return `/v1/datasets/${encodeURIComponent(reference)}`;
}

export async function put(name: string, file: string, options: Options): Promise<void> {
  const body = await readUserFile(file, readLimits.fileBytes);
  await withSession(options, async ({ client }) => {
    const stored = await client.json<StoredVersion>('PUT', datasetPath(name), { body });
    if (options.json) return printJson(stored);
    const reference = `${stored.name}@${stored.version}`;
    console.log(stored.created ? `Stored ${reference}.` : `Nothing has changed since ${reference}.`);
    await printReading(client, reference, {});
  });
}

export async function append(name: string, file: string, options: Options): Promise<void> {
  const body = await readUserFile(file, readLimits.fileBytes);
  // An empty last item makes a list of one a list, so that it may hold a comma.
  const pairs = Object.entries(dataKeysOf(options)).flatMap(([key, value]) =>
    (Array.isArray(value) ? [...value, ''] : [value]).map((item) => [key, String(item)]),
  );
  await withSession(options, async ({ client }) => {
    const path = `${datasetPath(name)}/append?${new URLSearchParams(pairs)}`;
    const appended = await client.json<AppendedVersion>('POST', path, { body });
    if (options.json) return printJson(appended);
    printNotes(appended.notes);
    console.log(describeAppended(appended));
  });
}

function describeAppended({ name, version, created, newPeriods, added, revised }: AppendedVersion): string {
  if (!created) return `Nothing has changed since ${name}@${version}.`;
  const span =
    newPeriods.length > 0 ? ` (${[...new Set([newPeriods[0], newPeriods.at(-1)])].join(' to ')})` : '';
  return `Stored ${name}@${version}: ${counted(newPeriods.length, 'new period')}${span}, ${counted(added, 'value')} added, ${revised} revised.`;
}

export function list(options: Options): Promise<void> {
  return withSession(options, async ({ client }) => {
    const datasets = await collectPages<DatasetVersion>(client, '/v1/datasets');
    if (options.json) return printJson(datasets);
    const rows = datasets.map((dataset) => ({ name: dataset.name, ...versionRow(dataset) }));
    console.log(rows.length > 0 ? table(rows) : 'There are no datasets.');
  });
}

export function show(reference: string, options: Options): Promise<void> {
  const keys = dataKeysOf(options);
  return withSession(options, async ({ client }) => {
    const dataset = await client.json<Dataset>('GET', datasetPath(reference));
    if (options.json) return printJson(dataset);
    console.log(
      table(
        dataset.versions.map((version) => ({ ...versionRow(version), experiments: version.experiments })),
      ),
    );
    if (dataset.schedules.length > 0) console.log(`\nSchedules: ${dataset.schedules.join(', ')}`);
    console.log();
    await printReading(client, `${dataset.name}@${dataset.version}`, keys);
  });
}

export function remove(reference: string, options: Options): Promise<void> {
  return withSession(options, async ({ client }) => {
    await client.request('DELETE', datasetPath(reference));
    if (options.json) printJson({ dataset: reference, removed: true });
    else console.log(`Removed ${reference}.`);
  });
}

function versionRow({ version, size, hash, createdAt }: DatasetVersion): Record<string, string | number> {
  return { version, bytes: size, sha256: hash.slice(0, 12), 'stored (UTC)': minuteOf(createdAt) };
}

/** A file that needs data keys is a sound dataset, since a spec can give them. */
async function printReading(client: ApiClient, dataset: string, keys: object): Promise<void> {
  try {
    const preview = await client.json<DataPreview>('POST', '/v1/data/preview', {
      body: { ...keys, dataset },
    });
    printNotes(preview.notes, preview.warnings);
    console.log(
      printable(`${dataset}: ${preview.description}, with ${counted(preview.missing, 'missing value')}.`),
    );
  } catch (error) {
    if (!(error instanceof InputError) || Object.keys(keys).length > 0) throw error;
    console.error(printable(`warning: ${dataset} cannot be read as it is: ${error.message}`));
  }
}
