import { resolve } from 'node:path';
import { median } from '@gosset/stats';
import { Sandbox } from '@gosset/test/sandbox';
import { Piscina } from 'piscina';
import { runPeer } from '../peer';
import { elapsedMs, repeated } from '../platform/clock';
import { design, STUDY_WINDOW, studySpec } from '../platform/outlier-study';
import { measureStartUp } from '../platform/start-up';
import type { BenchRow, Measurement } from '../row';

const WARM_UP = 10_000;
const STUDY_MS = 30_000;
const BARE_CHUNK = 1000;

/** Runs the study with so many replications, and gives the milliseconds for each. */
type Study = (replications: number, output?: string) => Promise<number>;

/** Times from the submission to the end of the experiment, or to the arrival of `output`, on a warm server. */
async function onPlatform<Result>(threads: number, work: (study: Study) => Promise<Result>): Promise<Result> {
  const sandbox = new Sandbox();
  try {
    const { api } = await sandbox.serve(['--threads', String(threads)]);
    const study: Study = async (replications, output = 'events') => {
      const ms = await elapsedMs(async () => {
        const id = await api.submit(studySpec(replications), { fresh: true });
        await api.text('GET', `/v1/experiments/${id}/${output}`);
      });
      return ms / replications;
    };
    await study(WARM_UP);
    return await work(study);
  } finally {
    await sandbox.close();
  }
}

async function onBarePool(threads: number, replications: number): Promise<number> {
  const filename = resolve('results/bench/platform/bare-thread.mjs');
  const pool = new Piscina({ filename, minThreads: threads, maxThreads: threads });
  const study = (total: number): Promise<unknown> =>
    Promise.all(
      Array.from({ length: total / BARE_CHUNK }, (_, chunk) =>
        pool.run({ first: 1 + chunk * BARE_CHUNK, count: BARE_CHUNK }).then(() => undefined),
      ),
    );
  await study(WARM_UP);
  const ms = await elapsedMs(() => study(replications));
  await pool.destroy();
  return ms / replications;
}

type Setting = 'platform' | 'platformAlone' | 'bare' | 'bareAlone';

/** Each round runs every setting for about 30 s, so that a slow spell of the machine falls on all alike. */
async function measureLongStudies(): Promise<Record<Setting, number>> {
  const half = BARE_CHUNK * Math.ceil(STUDY_MS / (await onBarePool(1, WARM_UP)) / BARE_CHUNK);
  const rounds = await repeated(3, async () => ({
    platform: await onPlatform(2, (study) => study(2 * half)),
    bare: await onBarePool(2, 2 * half),
    platformAlone: await onPlatform(1, (study) => study(half)),
    bareAlone: await onBarePool(1, half),
  }));
  const typical = (setting: Setting): number => median(rounds.map((round) => round[setting]));
  return {
    platform: typical('platform'),
    bare: typical('bare'),
    platformAlone: typical('platformAlone'),
    bareAlone: typical('bareAlone'),
  };
}

/** Two rows share these runs. */
let longStudies: ReturnType<typeof measureLongStudies> | undefined;

async function measureStudy(): Promise<Measurement> {
  const times = await onPlatform(1, (study) => repeated(3, () => study(20_000, 'summary.csv?wait')));
  const peer = runPeer('outlier_study.py', { ...design, window: STUDY_WINDOW, pattern: [3, 2] });
  return {
    ours: Math.min(...times),
    peer: peer?.ms,
    note: '20,000 replications, from submission to summary.csv',
  };
}

export const rows: BenchRow[] = [
  {
    name: 'platform-study',
    work: 'One replication of the outlier study, 30×10, 100 periods, through the whole platform',
    peer: 'vectorised NumPy',
    target: 3.5,
    measure: measureStudy,
  },
  {
    name: 'platform-overhead',
    work: 'One replication of a 30-second study through API, queue and Postgres, on two threads',
    peer: 'a bare Piscina pool',
    target: 0.9,
    async measure() {
      const { platform, bare } = await (longStudies ??= measureLongStudies());
      return { ours: platform, peer: bare };
    },
  },
  {
    name: 'platform-threads',
    work: 'The same on two threads',
    peer: 'one thread',
    target: 1.9,
    async measure() {
      const { platform, platformAlone, bare, bareAlone } = await (longStudies ??= measureLongStudies());
      return {
        ours: platform,
        peer: platformAlone,
        note: `the bare pool gains ${(bareAlone / bare).toFixed(2)}×`,
      };
    },
  },
  {
    name: 'platform-start',
    work: 'A warm gosset run of a tiny spec, from start to report',
    peer: 'a budget of 1.2 s',
    target: 1,
    measure: async () => ({ ours: (await measureStartUp()).warm, peer: 1200 }),
  },
];
