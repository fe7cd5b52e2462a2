import { setTimeout as delay } from 'node:timers/promises';
import { Cluster } from '@gosset/test/cluster';

const WARM_UP_CHUNKS = 1000;

interface QueueOptions {
  readonly workers: number;
  readonly threads: number;
  readonly seconds: number;
}

/** Chunks of one replication that takes no time, so that only dispatch, queue and commit are measured. */
export async function queueThroughput({ workers, threads, seconds }: QueueOptions): Promise<void> {
  for (const queue of ['redis', 'postgres'] as const) {
    const cluster = new Cluster({ workers, threads, queue, env: { GOSSET_CHUNK_SIZE: '1' } });
    try {
      await cluster.start();
      const { api } = cluster;
      const id = await api.submit({
        data: { generator: 'uniform' },
        methods: [{ model: 'stand-in' }],
        replications: 1e7,
      });
      const before = await api.until(id, ({ progress }) => progress.done > WARM_UP_CHUNKS, 300);
      const start = performance.now();
      await delay(1000 * seconds);
      const chunks = (await api.experiment(id)).progress.done - before.progress.done;
      const rate = Math.round((1000 * chunks) / (performance.now() - start));
      console.log(
        `Queue on ${queue}: ${rate} chunks a second, with ${workers} workers of ${threads} threads.`,
      );
    } finally {
      await cluster.close();
    }
  }
}
