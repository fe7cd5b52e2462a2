import { Injectable } from '@nestjs/common';
import { Database } from '../database/database';
import { gatherSlices, readSlices } from '../database/sql';
import { storeYield } from '../results/store-yield';
import { LOWEST_PRIORITY } from './priority';
import type { ChainWork, Chunk, ChunkYield, CombineWork } from './work';

export interface SavedChain {
  readonly error: string | null;
  readonly checkpoint: Uint8Array;
}

/** A worker's side of a chunk: claim it, read what it needs, and commit or release it. */
@Injectable()
export class ChunkRepository {
  constructor(private readonly database: Database) {}

  /** Undefined when the job is stale: its chunk was withdrawn, or another worker has it. */
  async claim(id: string): Promise<Chunk | undefined> {
    const [chunk] = await this.database.query<Chunk>(
      `UPDATE chunks SET worker_id = $2 WHERE id = $1 AND worker_id IS NULL
       RETURNING id, experiment_id AS "experimentId", code, work`,
      [id, this.database.processId],
    );
    return chunk;
  }

  /**
   * Stores a chunk's results and ends it, in one transaction. Only the deletion of its row gives the right to
   * store, so a repeated commit, or one from a worker that lost its lease, changes nothing.
   */
  commit(id: string, made: ChunkYield): Promise<boolean> {
    return this.database.transaction(async (transaction) => {
      const ended = await transaction.query('DELETE FROM chunks WHERE id = $1 RETURNING 1', [id]);
      if (ended.length > 0) await storeYield(transaction, made);
      return ended.length > 0;
    });
  }

  async release(id: string): Promise<void> {
    await this.database.query('DELETE FROM chunks WHERE id = $1 AND worker_id = $2', [
      id,
      this.database.processId,
    ]);
  }

  /** The chunks that this worker holds, and the young experiments that wait for a thread. */
  async survey(codes: readonly string[]): Promise<{ held: string[]; newcomers: string[] }> {
    const [survey] = await this.database.query<{ held: string[]; newcomers: string[] }>(
      `SELECT ARRAY(SELECT id::text FROM chunks WHERE worker_id = $1) AS held,
              ARRAY(SELECT DISTINCT experiment_id FROM chunks
                    WHERE worker_id IS NULL AND code = ANY($2) AND priority < $3) AS newcomers`,
      [this.database.processId, codes, LOWEST_PRIORITY],
    );
    return survey;
  }

  inputs({ experimentId }: Chunk): Promise<{ reference: string; hash: string; size: number }[]> {
    return this.database.query(
      `SELECT reference, hash, octet_length(bytes) AS size FROM experiment_inputs JOIN contents USING (hash)
       WHERE experiment_id = $1`,
      [experimentId],
    );
  }

  /** The chain to take up, if it has begun, or all the chains to combine. */
  async savedChains(work: ChainWork | CombineWork): Promise<SavedChain[]> {
    const from =
      'FROM chain_states WHERE result_set_id = $1 AND replication = $2 AND chain = coalesce($3, chain)';
    const address = [work.cell.resultSetId, work.replication];
    const chains = await this.database.query<{ chain: number; error: string | null; size: number }>(
      `SELECT chain, error, octet_length(checkpoint) AS size ${from} ORDER BY chain`,
      [...address, work.kind === 'chain' ? work.chain : null],
    );
    const saved: SavedChain[] = [];
    for (const { chain, error, size } of chains) {
      const slices = readSlices(this.database, 'checkpoint', from, [...address, chain]);
      saved.push({ error, checkpoint: await gatherSlices(slices, new Uint8Array(size)) });
    }
    return saved;
  }
}
