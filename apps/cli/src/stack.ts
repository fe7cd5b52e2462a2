// First, since the bundle's chunks do not keep the order of their imports.
import 'reflect-metadata';
import type { ApiOptions } from '@gosset/api';
import { ApiThreadPool } from '@gosset/api/threads';
import { Config, type ConfigDefaults, openPostgres } from '@gosset/platform/launch';
import { ThreadPool } from '@gosset/worker/threads';
import type { INestApplicationContext } from '@nestjs/common';
import type { Application } from './application';

export interface StackOptions {
  /** 0 for no worker. */
  readonly threads: number;
  readonly plugins: readonly string[];
  /** Absent for a worker alone. */
  readonly api?: ApiOptions;
  readonly defaults?: ConfigDefaults;
}

/** What one process runs: Postgres unless it is elsewhere, a dispatcher, and an API, a worker or both. */
export interface Stack extends Application {
  readonly apiThreads?: ApiThreadPool;
  close(): Promise<void>;
}

const CLOSE_MS = 5000;

/** Postgres and the threads start first, and load while this thread imports Nest. */
export async function openStack({ threads, plugins, api, defaults }: StackOptions): Promise<Stack> {
  const config = new Config(process.env, defaults);
  process.env.GOSSET_CACHE ||= config.cache;
  let onStarting!: () => void;
  const isUnderWay = new Promise<void>((resolve) => (onStarting = resolve));
  const starting = openPostgres(config, onStarting);
  // The imports below block this thread. A failure is reported with theirs.
  await Promise.race([isUnderWay, starting.catch(() => undefined)]);
  const pool = threads > 0 ? new ThreadPool(threads, plugins, config) : undefined;
  const apiThreads = api && new ApiThreadPool(plugins, api.isServer);
  let app: INestApplicationContext | undefined;

  const close = async (): Promise<void> => {
    // A connection to a server that has gone can hang, and all that matters is committed by now.
    const tooLong = new Promise((resolve) => setTimeout(resolve, CLOSE_MS).unref());
    await Promise.race([Promise.allSettled([apiThreads?.close(), app?.close(), pool?.close()]), tooLong]);
    await starting.then((postgres) => postgres.release()).catch(() => undefined);
  };
  try {
    const [{ startApplication }, postgres] = await Promise.all([import('./application'), starting]);
    apiThreads?.useDatabase(postgres.url);
    const parts = { pool, api: api && apiThreads && { apiThreads, options: api } };
    const started = await startApplication(config, postgres.url, parts, (made) => (app = made));
    return { ...started, apiThreads, close };
  } catch (error) {
    await close();
    throw error;
  }
}
