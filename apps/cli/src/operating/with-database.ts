import 'reflect-metadata';
import { Config, openPostgres } from '@gosset/platform/launch';
import type { Database } from '@gosset/platform';

export async function withDatabase<Result>(work: (database: Database) => Promise<Result>): Promise<Result> {
  const config = new Config(process.env, { logLevel: 'error' });
  const [postgres, { Database, Logger }] = await Promise.all([
    openPostgres(config),
    import('@gosset/platform'),
  ]);
  try {
    const database = await Database.open(postgres.url, config, new Logger(config.logLevel));
    return await work(database).finally(() => database.close());
  } finally {
    await postgres.release();
  }
}
