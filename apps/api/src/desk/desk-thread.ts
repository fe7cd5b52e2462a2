// The entry point of the desk's threads.
import { InputError, type Problem } from '@gosset/data';
import { type Catalogue, Registry } from '@gosset/experiment';
import { workerData } from 'piscina';
import { appendToContent, checkDataFile, previewData } from './datasets';
import { type DeskContext, openContext } from './desk-context';
import { findModelFile, prepareReports, renderOutput } from './outputs';
import { checkSubmission, planSubmission } from './planning';
import { concludeRun, modelCodes, planSchedule } from './schedules';

export interface DeskSetup {
  readonly plugins: readonly string[];
}

const describeModels = ({ registry }: DeskContext): Catalogue => registry.describe();

/** Each takes a `DeskContext`, and then values that can pass between threads. */
const operations = {
  appendToContent,
  checkDataFile,
  checkSubmission,
  concludeRun,
  describeModels,
  findModelFile,
  modelCodes,
  planSchedule,
  planSubmission,
  prepareReports,
  previewData,
  renderOutput,
};
export type Operations = typeof operations;

interface DeskRequest {
  readonly operation: keyof Operations;
  readonly values: unknown[];
  readonly databaseUrl: string;
}

/** An error loses its class and its fields between threads, so they travel as data. */
export type DeskReply =
  | { readonly value: unknown }
  | { readonly problems: readonly Problem[] }
  | { readonly error: Error & { readonly code?: unknown } };

let context: DeskContext | undefined;

export default async function answer({ operation, values, databaseUrl }: DeskRequest): Promise<DeskReply> {
  try {
    context ??= openContext(databaseUrl, await Registry.withPlugins((workerData as DeskSetup).plugins));
    const perform = operations[operation] as (context: DeskContext, ...values: unknown[]) => unknown;
    return { value: await perform(context, ...values) };
  } catch (error) {
    if (error instanceof InputError) return { problems: error.problems };
    const { name, message, stack, code } = error as NodeJS.ErrnoException;
    return { error: { name, message, stack, code } };
  }
}
