import { resolve } from 'node:path';
import { mean } from '@gosset/stats';
import { pythonWith } from '@gosset/test/interpreters';
import { Sandbox } from '@gosset/test/sandbox';
import { blasEnvironment, runPeer } from '../peer';
import { repeated } from '../platform/clock';
import type { BenchRow, Measurement } from '../row';

const [REPLICATIONS, WARM_UP, ROUNDS] = [8000, 1500, 4];
/** Long enough to hold several replies and garbage collections, and short enough to fall between slow spells. */
const STRETCH = 300;
/** Two numbers of rows, between which a replication is expected to take a millisecond. */
const TRIAL_ROWS = [50, 2000];

/** The seconds on each clock at each replication, as the study itself read them. */
type Clocks = Readonly<Record<'wall' | 'processor', readonly number[]>>;

/** The interpreter's processor time for a replication, in the quickest stretch. */
function processorMs({ processor }: Clocks): number {
  return (1000 * Math.min(...processor.slice(STRETCH).map((end, start) => end - processor[start]))) / STRETCH;
}

/** The share of the time after the start in which the interpreter worked, and did not wait for the queue or the database. */
function busyShare({ wall, processor }: Clocks): number {
  const span = (seconds: readonly number[]): number => seconds[seconds.length - 1] - seconds[WARM_UP];
  return span(processor) / span(wall);
}

function bareLoop(extension: string, rows: number, replications = REPLICATIONS): Clocks | undefined {
  return runPeer<Clocks>(`bare_loop.${extension}`, { rows, replications });
}

/** The size of sample at which the bare loop takes about a millisecond a replication on this machine. */
function rowsForMillisecond(extension: string): number {
  const [few, many] = TRIAL_ROWS;
  const [quick, slow] = TRIAL_ROWS.map((rows) => processorMs(bareLoop(extension, rows)!));
  return slow > quick ? Math.max(few, Math.round(few + ((many - few) * (1 - quick)) / (slow - quick))) : few;
}

async function throughGosset(sandbox: Sandbox, plugin: string, n: number): Promise<Clocks> {
  const data = { generator: 'draw', params: { n } };
  const spec = { data, methods: [{ model: 'ols' }], replications: REPLICATIONS };
  const options = ['--plugin', plugin, '--threads', '1', '--fresh', '--out', 'out'];
  const { code, stderr } = await sandbox.run(['run', sandbox.write('spec.json', spec), ...options]);
  if (code !== 0) throw new Error(stderr);
  const [head, ...lines] = sandbox.lines('out/results.csv').map((line) => line.split(','));
  const column = (name: string): number[] => lines.map((line) => Number(line[head.indexOf(name)]));
  return { wall: column('wall'), processor: column('processor') };
}

async function measure(extension: string): Promise<Measurement> {
  const sandbox = new Sandbox({ ...blasEnvironment(), GOSSET_PYTHON: pythonWith('numpy') });
  const rows = rowsForMillisecond(extension);
  try {
    const rounds = await repeated(ROUNDS, async () => ({
      ours: await throughGosset(sandbox, resolve(`bench/peers/regression_study.${extension}`), rows),
      peer: bareLoop(extension, rows)!,
    }));
    const [ours, peer] = (['ours', 'peer'] as const).map((side) => {
      const busy = mean(rounds.map((round) => busyShare(round[side])));
      return { busy, ms: Math.min(...rounds.map((round) => processorMs(round[side]))) / busy };
    });
    const note = `${rows} rows; the interpreter waits for ${(100 * (1 - ours.busy)).toFixed(1)}% of the time`;
    return { ours: ours.ms, peer: peer.ms, note };
  } finally {
    await sandbox.close();
  }
}

function rowOf(language: string, extension: string): BenchRow {
  return {
    name: `plugin-${language.toLowerCase()}`,
    work: `A replication in ${language}, through gosset run on one thread`,
    peer: `A bare loop in ${language}`,
    target: 0.9,
    measure: () =>
      bareLoop(extension, TRIAL_ROWS[0], 1) ? measure(extension) : { ours: NaN, peer: undefined },
  };
}

export const rows: BenchRow[] = [rowOf('R', 'R'), rowOf('Python', 'py')];
