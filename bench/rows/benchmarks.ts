import { readFileSync } from 'node:fs';
import { cellCount } from '@gosset/data';
import { readSeries } from '@gosset/data/read';
import { runExperiment } from '@gosset/experiment';
import { runPeer } from '../peer';
import type { BenchRow, Measurement } from '../row';
import { cpuMs } from '../timing';

const FILE = 'examples/data/us-industries.csv';
const READING = { time: 'month', modes: ['industry'], values: ['employees', 'hours'] };
const LAGS = 2;
const ORIGINS = 100;
const RUNS = 15;

async function measureBacktest(): Promise<Measurement> {
  const { series } = await readSeries(readFileSync(FILE), READING);
  const times: number[] = [];
  let logScore = NaN;
  while (times.length < RUNS) {
    const start = cpuMs();
    const { analysis } = await runExperiment({
      data: { file: FILE, ...READING, transform: ['log', 'diff'] },
      methods: [{ model: 'bvar', params: { lags: LAGS } }],
      backtest: { from: series.periods[series.periods.length - ORIGINS], horizons: [1] },
    });
    times.push(cpuMs() - start);
    logScore = analysis.backtest?.rows[0].logScore ?? NaN;
  }
  const peer = runPeer<{ ms: number; logScore: number }>('bvar_backtest.py', {
    values: series.values,
    cells: cellCount(series),
    lags: LAGS,
    origins: ORIGINS,
  });
  const note = `log score ${logScore.toFixed(4)}, peer ${peer?.logScore.toFixed(4) ?? 'not run'}`;
  return { ours: Math.min(...times), peer: peer?.ms, note };
}

export const rows: BenchRow[] = [
  {
    name: 'bvar-backtest',
    work: 'A one-step bvar backtest, 24 cells, 2 lags, 100 origins, from the file to the scores',
    peer: 'NumPy and SciPy',
    target: 5,
    rounds: 3,
    measure: measureBacktest,
  },
];
