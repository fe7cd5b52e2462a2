import { homedir } from 'node:os';
import { join, resolve } from 'node:path';

/** A fault in how Gosset is set up, as opposed to a bug. It is shown without a stack trace. */
export class SetupError extends Error {
  override readonly name = 'SetupError';
}

export type ConfigDefaults = Partial<Pick<Config, 'logLevel' | 'chunkSeconds'>>;

/** What the environment says of this process. docs/cluster.md describes each variable. */
export class Config {
  readonly home: string;
  /** Unset for the embedded server. */
  readonly databaseUrl?: string;
  /** Unset for BullMQ's Postgres backend. */
  readonly redisUrl?: string;
  readonly logLevel: string;
  /** The work in a chunk of a small cluster. Shorter chunks share threads more finely, and cost more to store. */
  readonly chunkSeconds: number;
  /** The most replications in a chunk, however quick they are. Unset to let it grow with the cluster. */
  readonly chunkSize?: number;
  readonly checkpointSeconds: number;
  /** How long a process may be silent before its work goes to another. */
  readonly leaseSeconds: number;
  /** How long one replication, or one sweep of a chain, may take. */
  readonly taskTimeoutSeconds: number;
  readonly taskMemoryMb: number;
  readonly requestsPerMinute: number;

  constructor(env: NodeJS.ProcessEnv = process.env, defaults: ConfigDefaults = {}) {
    this.home = resolve(env.GOSSET_HOME || join(homedir(), '.gosset'));
    this.databaseUrl = env.DATABASE_URL || undefined;
    this.redisUrl = env.REDIS_URL || undefined;
    this.logLevel = env.GOSSET_LOG_LEVEL || (defaults.logLevel ?? 'info');
    this.chunkSeconds = positive(env, 'GOSSET_CHUNK_SECONDS', defaults.chunkSeconds ?? 1);
    this.chunkSize = env.GOSSET_CHUNK_SIZE
      ? Math.ceil(positive(env, 'GOSSET_CHUNK_SIZE', 50_000))
      : undefined;
    this.checkpointSeconds = positive(env, 'GOSSET_CHECKPOINT_SECONDS', 30);
    this.leaseSeconds = positive(env, 'GOSSET_LEASE_SECONDS', 15);
    this.taskTimeoutSeconds = positive(env, 'GOSSET_TASK_TIMEOUT_SECONDS', 3600);
    this.taskMemoryMb = positive(env, 'GOSSET_TASK_MEMORY_MB', 4096);
    this.requestsPerMinute = positive(env, 'GOSSET_REQUESTS_PER_MINUTE', 30_000);
  }

  /** Where models keep what is slow to compute and safe to lose. */
  get cache(): string {
    return join(this.home, 'cache');
  }
}

function positive(env: NodeJS.ProcessEnv, name: string, fallback: number): number {
  if (!env[name]) return fallback;
  const value = Number(env[name]);
  if (Number.isFinite(value) && value > 0) return value;
  throw new SetupError(`${name} is "${env[name]}"; set it to a positive number, or unset it for ${fallback}`);
}
