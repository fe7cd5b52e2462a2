import { subtle } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Database } from '../database/database';
import { asBuffer, type Sql } from '../database/sql';

/** How long an upload waits for a spec to name it. */
const GRACE = '1 hour';

/** Uploaded files, stored once each under their SHA-256. */
@Injectable()
export class ContentRepository {
  constructor(private readonly database: Database) {}

  async put(bytes: Uint8Array): Promise<string> {
    const hash = Buffer.from(await subtle.digest('SHA-256', bytes as Uint8Array<ArrayBuffer>)).toString(
      'hex',
    );
    const renewed = await this.database.query(
      'UPDATE contents SET uploaded_at = now() WHERE hash = $1 RETURNING 1',
      [hash],
    );
    if (renewed.length === 0) {
      await this.database.query('INSERT INTO contents (hash, bytes) VALUES ($1, $2) ON CONFLICT DO NOTHING', [
        hash,
        asBuffer(bytes),
      ]);
    }
    await this.database.transaction(async (transaction) => {
      if (await transaction.tryLock('catalogue')) await this.sweep(transaction);
    });
    return hash;
  }

  /**
   * Deletes what nothing refers to. The caller holds the catalogue lock.
   * A recent upload is spared, unless it was last uploaded before `usedAt`, for one of `used`.
   */
  async sweep(sql: Sql, used: readonly string[] = [], usedAt = new Date(0)): Promise<void> {
    await sql.query(
      `DELETE FROM contents c
       WHERE (uploaded_at < now() - interval '${GRACE}' OR (hash = ANY($1) AND uploaded_at <= $2))
         AND NOT EXISTS (SELECT FROM experiment_inputs WHERE hash = c.hash)
         AND NOT EXISTS (SELECT FROM dataset_versions WHERE hash = c.hash)
         AND NOT EXISTS (SELECT FROM schedules WHERE c.hash = ANY(uploads))`,
      [used, usedAt],
    );
  }
}
