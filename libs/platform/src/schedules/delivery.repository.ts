import { Injectable } from '@nestjs/common';
import { Database } from '../database/database';

export interface Delivery {
  readonly runId: string;
  readonly type: string;
  readonly body: string;
  /** Counting the one under way. */
  readonly attempts: number;
}

export type DeliveryStatus = 'pending' | 'delivered' | 'abandoned';

/** The events on their way to the webhook. */
@Injectable()
export class DeliveryRepository {
  constructor(private readonly database: Database) {}

  /** Takes the delivery that has been due longest. If this process dies, it is due again after `seconds`. */
  async claim(seconds: number): Promise<Delivery | undefined> {
    const [delivery] = await this.database.query<Delivery>(
      `UPDATE deliveries SET attempts = attempts + 1, next_attempt_at = now() + make_interval(secs => $1)
       WHERE (run_id, type) = (
         SELECT run_id, type FROM deliveries WHERE status = 'pending' AND next_attempt_at <= now()
         ORDER BY next_attempt_at LIMIT 1 FOR UPDATE SKIP LOCKED)
       RETURNING run_id AS "runId", type, body, attempts`,
      [seconds],
    );
    return delivery;
  }

  async record({ runId, type }: Delivery, status: DeliveryStatus, retrySeconds = 0): Promise<void> {
    await this.database.query(
      `UPDATE deliveries SET status = $3, next_attempt_at = now() + make_interval(secs => $4)
       WHERE run_id = $1 AND type = $2`,
      [runId, type, status, retrySeconds],
    );
  }

  statuses(runIds: readonly string[]): Promise<{ runId: string; type: string; status: DeliveryStatus }[]> {
    return this.database.query(
      'SELECT run_id AS "runId", type, status FROM deliveries WHERE run_id = ANY($1)',
      [runIds],
    );
  }
}
