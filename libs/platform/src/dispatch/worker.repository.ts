import { hostname } from 'node:os';
import { Injectable } from '@nestjs/common';
import { Config } from '../config';
import { Database } from '../database/database';
import type { Sql } from '../database/sql';
import { isAlive } from '../embedded/postgres-server';
import type { ChainPosition } from './work';

export interface RunningChain extends ChainPosition {
  readonly experimentId: string;
  readonly cell: number;
}

export interface WorkerStatus {
  readonly threads: number;
  readonly codes: readonly string[];
  /** Work is handed out for this experiment alone on this worker's account. */
  readonly experimentId: string | null;
  readonly chains: readonly RunningChain[];
}

export function serves(worker: WorkerStatus, experimentId: string, code: string): boolean {
  return (worker.experimentId ?? experimentId) === experimentId && worker.codes.includes(code);
}

/** Each worker holds a lease. When the lease ends, its row goes, and its chunks with it. */
@Injectable()
export class WorkerRepository {
  constructor(
    private readonly database: Database,
    private readonly config: Config,
  ) {}

  async renewLease({ threads, codes, experimentId, chains }: WorkerStatus): Promise<void> {
    await this.database.query(
      `INSERT INTO workers VALUES ($1, $2, $3, $4, $5, $6, $7, now() + make_interval(secs => $8))
       ON CONFLICT (id) DO UPDATE SET threads = $4, codes = $5, chains = $7, expires_at = excluded.expires_at`,
      [
        ...[this.database.processId, hostname(), process.pid],
        ...[threads, codes, experimentId, JSON.stringify(chains), this.config.leaseSeconds],
      ],
    );
  }

  async leave(): Promise<void> {
    await this.database.query('DELETE FROM workers WHERE id = $1', [this.database.processId]);
  }

  /** Spares a restart the wait for its predecessor's lease. A mistake here costs work, but no result. */
  async removeDeadNeighbours(): Promise<void> {
    const text = 'SELECT id, pid FROM workers WHERE host = $1';
    const neighbours = await this.database.query<{ id: string; pid: number }>(text, [hostname()]);
    const dead = neighbours.filter(({ pid }) => pid === process.pid || !isAlive(pid)).map(({ id }) => id);
    if (dead.length > 0) await this.database.query('DELETE FROM workers WHERE id = ANY($1)', [dead]);
  }

  live(sql: Sql = this.database): Promise<WorkerStatus[]> {
    return sql.query(
      'SELECT threads, codes, experiment_id AS "experimentId", chains FROM workers WHERE expires_at > now()',
    );
  }

  /** Returns how many there were. */
  async removeExpired(sql: Sql): Promise<number> {
    const expired = await sql.query<{ id: string }>('SELECT id FROM workers WHERE expires_at <= now()');
    for (const { id } of expired) {
      // One that froze in the middle of a commit would hold its chunk's row for ever.
      await sql.query(
        `SELECT pg_terminate_backend(pid) FROM pg_stat_activity
         WHERE application_name = 'gosset ' || $1 AND usename = current_user AND state <> 'idle' AND $1 <> $2`,
        [id, this.database.processId],
      );
      await sql.query('DELETE FROM workers WHERE id = $1 AND expires_at <= now()', [id]);
    }
    return expired.length;
  }
}
