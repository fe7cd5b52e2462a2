import { readFileSync } from 'node:fs';
import { countedLayout, type Series } from '@gosset/data';
import { readSeries } from '@gosset/data/read';
import { DataLoader, fileSource, Registry, type Task, TaskRunner } from '@gosset/experiment';
import { monitorOutliers } from '@gosset/models/outliers';
import { mean, Random } from '@gosset/stats';
import { runPeer } from '../peer';
import { design, STUDY_WINDOW, studyTask } from '../platform/outlier-study';
import type { BenchRow, Measurement } from '../row';
import { cpuMs, quickestMs } from '../timing';

const FIRMS = 50;
const MONITOR_WINDOW = 90;
/** Where both sides stop their fits. */
const TOLERANCE = 1e-8;

async function openRunner(task: Task): Promise<TaskRunner> {
  return TaskRunner.open(task, await Registry.withPlugins([]), new DataLoader(fileSource('.')));
}

async function measureReplication(): Promise<Measurement> {
  const runner = await openRunner(studyTask);
  const rejections: number[] = [];
  const replicate = (): number => rejections.push(runner.run(rejections.length + 1).outcome.metrics.reject);
  const ours = quickestMs(replicate);
  const peer = runPeer<{ ms: number; power: number }>('outlier_study.py', {
    ...design,
    window: STUDY_WINDOW,
    pattern: [3, 2],
  });
  const note = `power ${mean(rejections).toFixed(2)}, peer ${peer?.power.toFixed(2) ?? 'not run'}`;
  return { ours, peer: peer?.ms, note };
}

/** Noise about a persistent level for each row, which makes the fit about as slow to settle as on real networks. */
function simulateNetworks(firms: number, length: number, missing = 0): Series {
  const random = Random.fromKey('bench', 'networks');
  const layout = countedLayout(length, { row: firms, column: firms });
  const values = random.fillNormal(new Float64Array(layout.periods.length * firms * firms));
  const levels = new Float64Array(firms);
  for (let start = 0; start < values.length; start += firms * firms) {
    levels.forEach((level, row) => (levels[row] = 0.9 * level + random.normal()));
    for (let cell = 0; cell < firms * firms; cell++)
      values[start + cell] += levels[cell % firms] + levels[Math.floor(cell / firms)];
  }
  return { ...layout, values: values.map((value) => (random.uniform() < missing ? NaN : value)) };
}

/** The first use simulates the null distribution, and so can be timed only once. */
let monitorTimes: Promise<Measurement & { firstUse: number }> | undefined;

async function measureMonitor(path?: string): Promise<Measurement & { firstUse: number }> {
  const series = path
    ? (await readSeries(readFileSync(path), { shape: [FIRMS, FIRMS] })).series
    : simulateNetworks(FIRMS, 145);
  const run = (): number[] =>
    monitorOutliers(series, { window: MONITOR_WINDOW }).monitor.map(({ distance }) => distance);
  const start = cpuMs();
  const distances = run();
  const firstUse = cpuMs() - start;
  const ours = quickestMs(run, { runs: 5 });
  const peer = runPeer<{ ms: number; distances: number[] }>('outlier_monitor.py', {
    values: series.values,
    rows: FIRMS,
    columns: FIRMS,
    window: MONITOR_WINDOW,
    tolerance: TOLERANCE,
  });
  const gaps = peer?.distances.map((distance, at) => Math.abs(distances[at] / distance - 1));
  const notes = [
    ...(path ? [] : ['simulated data']),
    ...(gaps ? [`distances agree to ${Math.max(...gaps).toExponential(0)}`] : []),
  ];
  return { ours, peer: peer?.ms, note: notes.join('; '), firstUse };
}

function measureGaps(): Measurement {
  const [ours, peer] = [0.05, 0].map((missing) => {
    const series = simulateNetworks(20, 90, missing);
    return quickestMs(() => monitorOutliers(series), { runs: 5 });
  });
  return { ours, peer };
}

async function measureRobust(): Promise<Measurement> {
  const params = { rows: 12, columns: 3, length: 300, outlierAt: 300, persistence: 0.8 };
  const task = { seed: 1, data: { generator: 'matrix-outliers', params }, params: {}, detailed: true };
  const times: number[] = [];
  for (const model of ['robust-monitor', 'bayes-factor']) {
    const runner = await openRunner({ ...task, model });
    times.push(quickestMs(() => runner.run(1), { runs: 5 }));
  }
  return { ours: times[0], peer: times[1], note: `${(times[0] / times[1]).toFixed(1)} times as long` };
}

export const rows: BenchRow[] = [
  {
    name: 'outlier-replication',
    work: 'One replication of the outlier study, 30×10, 100 periods, without the queue',
    peer: 'vectorised NumPy',
    target: 3.5,
    rounds: 4,
    measure: measureReplication,
  },
  {
    name: 'outlier-monitor',
    work: 'Monitor, 50×50, window 90, estimated covariances (--data volatility=FILE)',
    peer: 'NumPy kronecker_mle',
    target: 5,
    measure: (data) => (monitorTimes ??= measureMonitor(data.volatility)),
  },
  {
    name: 'outlier-monitor-first-use',
    work: 'The same on its first use, when it simulates its null distribution (GOSSET_CACHE unset)',
    peer: 'NumPy kronecker_mle, which simulates none',
    target: 1.4,
    async measure(data) {
      const { firstUse, peer } = await (monitorTimes ??= measureMonitor(data.volatility));
      return { ours: firstUse, peer };
    },
  },
  {
    name: 'outlier-gaps',
    work: 'Monitor, 20×20, window 60, with 5% of cells missing',
    peer: 'the same with none missing',
    // Three times as fast as release 0.1, which took 7 times as long with gaps.
    target: 0.43,
    rounds: 3,
    measure: measureGaps,
  },
  {
    name: 'outlier-robust',
    work: 'robust-monitor, 12×3, 300 periods, with its tables and charts',
    peer: 'bayes-factor on the same data',
    target: 0.2,
    measure: measureRobust,
  },
];
