import assert from 'node:assert/strict';
import { Random } from '@gosset/stats';
import { Cluster } from '@gosset/test/cluster';
import { waitFor } from '@gosset/test/wait';

const WORKERS = 3;
const env = { GOSSET_LEASE_SECONDS: '3', GOSSET_CHUNK_SECONDS: '0.3', GOSSET_CHECKPOINT_SECONDS: '0.5' };

/** About a minute's work for one thread: quick replications, some of which fail, and chains. */
const study = {
  data: { generator: 'uniform', grid: { scale: [1, 2, 3, 4] } },
  methods: [
    { model: 'stand-in', params: { below: 0.05 }, grid: { milliseconds: [5, 20] } },
    { model: 'walk', params: { chains: 2, sweeps: 30, milliseconds: 6 } },
  ],
  replications: 40,
};

type Fault = (cluster: Cluster, place: number, id: string) => Promise<unknown>;

function ending(signal: NodeJS.Signals, when: 'midChunk' | 'midCommit'): Fault {
  return async (cluster, place) => {
    await cluster[when](cluster.workers[place], () => cluster.workers[place].stop(signal));
    await cluster.startWorker(place);
  };
}

function freezing(when: 'midChunk' | 'midCommit'): Fault {
  return (cluster, place) => cluster.freezePastLease(cluster.workers[place], when);
}

const faults: Record<string, Fault> = {
  'kill -9 of a worker in mid-chunk': ending('SIGKILL', 'midChunk'),
  'kill -9 of a worker in mid-commit': ending('SIGKILL', 'midCommit'),
  'SIGTERM of a worker': ending('SIGTERM', 'midChunk'),
  'a worker frozen in mid-chunk': freezing('midChunk'),
  'a worker frozen in mid-commit': freezing('midCommit'),
  'kill -9 of the API in mid-submission': async (cluster) => {
    await cluster.midSubmission(
      () => cluster.api.submit(study, { fresh: true }),
      () => cluster.server.stop('SIGKILL'),
    );
    await cluster.startApi();
  },
  'Redis restarted empty': (cluster) => cluster.redis!.restartEmpty(),
  'Postgres restarted': (cluster) => cluster.restartPostgres('SIGINT'),
  'Postgres crashed': (cluster) => cluster.restartPostgres('SIGQUIT'),
  'cancelled and resumed': async ({ api }, _, id) => {
    await api.text('POST', `/v1/experiments/${id}/cancel`);
    await api.text('POST', `/v1/experiments/${id}/resume`);
  },
};

/** Keeps studies running through random faults, and compares each with the library's undisturbed results. */
export async function soak({ faults: count, seed }: { faults: number; seed: number }): Promise<void> {
  const cluster = new Cluster({ workers: WORKERS, threads: 1, queue: 'redis', env });
  try {
    const [expected] = await Promise.all([cluster.sandbox.expectedResults(study), cluster.start()]);
    const ids = await disturb(cluster, count, Random.fromKey('soak', seed));
    for (const id of ids) {
      assert.equal((await cluster.api.finished(id, 600)).status, 'completed');
      assert.equal(await cluster.api.file(id), expected);
    }
    const replications = ids.length * (expected.trim().split('\n').length - 1);
    const [stored] = await cluster.sandbox.query(
      `SELECT (SELECT sum(last - first + 1) FROM outcome_batches)::integer AS replications,
              (SELECT count(*) FROM experiments)::integer AS experiments`,
    );
    assert.deepEqual(stored, { replications, experiments: ids.length });
    console.log(
      `${count} faults over ${ids.length} studies: none of ${replications} results lost, doubled or changed.`,
    );
  } finally {
    await cluster.close();
  }
}

async function disturb(cluster: Cluster, count: number, random: Random): Promise<string[]> {
  const ids = [await cluster.api.submit(study, { fresh: true })];
  const names = Object.keys(faults);
  let longestRecovery = 0;
  for (let turn = 1; turn <= count; turn++) {
    const { progress } = await cluster.api.until(ids.at(-1)!, () => true);
    if (progress.fraction > 0.5) ids.push(await cluster.api.submit(study, { fresh: true }));
    const [name, place] = [names[random.integer(names.length)], random.integer(WORKERS)];
    await faults[name](cluster, place, ids.at(-1)!);
    const recovery = await secondsUntilNextCommit(cluster);
    longestRecovery = Math.max(longestRecovery, recovery);
    console.log(`${turn}. ${name}: the next commit came after ${recovery.toFixed(1)} s`);
  }
  console.log(`The longest wait for a commit was ${longestRecovery.toFixed(1)} s.`);
  return ids;
}

async function secondsUntilNextCommit({ sandbox }: Cluster): Promise<number> {
  const start = performance.now();
  const spent = async (): Promise<number> =>
    (await sandbox.query('SELECT sum(seconds) FROM result_sets'))[0].sum;
  const before = await spent();
  await waitFor('a commit', async () => (await spent()) > before + 1e-6, 30);
  return (performance.now() - start) / 1000;
}
