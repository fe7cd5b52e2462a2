import { Injectable } from '@nestjs/common';
import { Config } from '../config';
import { Database } from '../database/database';

/** How much work there is, and how much is being done, across the whole cluster. */
export interface Load {
  readonly queueDepth: number;
  readonly replicationsPending: number;
  readonly chunksQueued: number;
  readonly chunksRunning: number;
  readonly workers: number;
  readonly threads: number;
}

@Injectable()
export class LoadRepository {
  constructor(
    private readonly database: Database,
    private readonly config: Config,
  ) {}

  /** The queue holds only the next few chunks, so its depth also counts those still to be cut. */
  async load(): Promise<Load> {
    const [load] = await this.database.query<Load>(
      `WITH pending AS (
         SELECT greatest(0, c.wanted - c.done)::float8 AS replications, greatest(1, c.chains) AS jobs,
                coalesce(nullif(c.seconds, 0) / nullif(c.done, 0), $1) AS seconds
         FROM cells c JOIN experiments e ON e.id = c.experiment_id
         WHERE e.status IN ('queued', 'running') AND NOT c.settled)
       SELECT * FROM
         (SELECT coalesce(ceil(sum(replications * least(jobs, jobs * seconds / $1))), 0) AS "queueDepth",
                 coalesce(sum(replications), 0) AS "replicationsPending" FROM pending) a,
         (SELECT (count(*) - count(worker_id))::int AS "chunksQueued",
                 count(worker_id)::int AS "chunksRunning" FROM chunks) b,
         (SELECT count(*)::int AS workers, coalesce(sum(threads), 0)::int AS threads
          FROM workers WHERE expires_at > now()) c`,
      [this.config.chunkSeconds],
    );
    return load;
  }

  experimentCounts(): Promise<{ status: string; count: number }[]> {
    return this.database.query('SELECT status, count(*)::int FROM experiments GROUP BY status');
  }

  /** The model codes that have a worker or a chunk, and so a queue. */
  async activeCodes(): Promise<string[]> {
    const text = 'SELECT unnest(codes) AS code FROM workers UNION SELECT code FROM chunks ORDER BY code';
    return (await this.database.query<{ code: string }>(text)).map(({ code }) => code);
  }
}
