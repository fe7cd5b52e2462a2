import { resolve } from 'node:path';
import { pythonWith } from '@gosset/test/interpreters';
import { Sandbox } from '@gosset/test/sandbox';
import { runPeer } from '../peer';
import { repeated } from '../platform/clock';
import type { BenchRow, Measurement } from '../row';

const [REPLICATIONS, ROUNDS] = [7000, 5];
/** A stretch of this many replications spans the end of a chunk. */
const STRETCH = 2200;
/** Two numbers of rows, between which a replication is expected to take a millisecond. */
const TRIAL_ROWS = [50, 2000];

/** The seconds on each clock at each replication, as the study itself read them. */
type Clocks = Readonly<Record<'wall' | 'processor', readonly number[]>>;

/** In the quickest stretch, which leaves out the start and the machine's slow spells. */
function msEach(seconds: readonly number[], stretch = STRETCH): number {
  const sorted = seconds.toSorted((a, b) => a - b);
  return (1000 * Math.min(...sorted.slice(stretch).map((end, start) => end - sorted[start]))) / stretch;
}

function bareLoop(extension: string, rows: number, replications = REPLICATIONS): Clocks | undefined {
  return runPeer<Clocks>(`bare_loop.${extension}`, { rows, replications });
}

/** The size of sample at which the bare loop takes about a millisecond a replication on this machine. */
function rowsForMillisecond(extension: string): number {
  const [few, many] = TRIAL_ROWS;
  const [quick, slow] = TRIAL_ROWS.map((rows) => msEach(bareLoop(extension, rows)!.wall, STRETCH / 10));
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

/** By the wall clock, since any time that the interpreter waits for the queue or the database is lost too. */
async function measure(extension: string): Promise<Measurement> {
  const sandbox = new Sandbox({ GOSSET_PYTHON: pythonWith('numpy') });
  const rows = rowsForMillisecond(extension);
  try {
    const rounds = await repeated(ROUNDS, async () => ({
      ours: await throughGosset(sandbox, resolve(`bench/peers/regression_study.${extension}`), rows),
      peer: bareLoop(extension, rows)!,
    }));
    const time = (side: 'ours' | 'peer', clock: keyof Clocks): number =>
      Math.min(...rounds.map((round) => msEach(round[side][clock])));
    const share = time('peer', 'processor') / time('ours', 'processor');
    const note = `${rows} rows; ${share.toFixed(2)}× by the interpreter's processor time`;
    return { ours: time('ours', 'wall'), peer: time('peer', 'wall'), note };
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
