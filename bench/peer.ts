import { Matrix } from '@gosset/tensor';
import { spawnSync, type SpawnSyncReturns } from 'node:child_process';

/** What a peer's harness exits with when a package that it needs is missing. */
const NOT_INSTALLED = 77;
const PYTHONS = process.env.PYTHON ? [process.env.PYTHON] : ['/usr/bin/python3', 'python3'];
const ONE_THREAD = { OPENBLAS_NUM_THREADS: '1', OMP_NUM_THREADS: '1', MKL_NUM_THREADS: '1' };
const BLAS_KERNELS = ['Haswell', 'SkylakeX'];

type Environment = Readonly<Record<string, string>>;

function plain(_key: string, value: unknown): unknown {
  if (value instanceof Matrix) return value.toRows();
  return value instanceof Float64Array ? Array.from(value) : value;
}

function spawnPeer(script: string, input: unknown, blas: Environment): SpawnSyncReturns<string> | undefined {
  for (const command of script.endsWith('.R') ? ['Rscript'] : PYTHONS) {
    const child = spawnSync(command, [script], {
      cwd: 'bench/peers',
      env: { ...process.env, ...ONE_THREAD, ...blas },
      input: JSON.stringify(input, plain),
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
    });
    const isMissing = (child.error as NodeJS.ErrnoException | undefined)?.code === 'ENOENT';
    if (!isMissing && child.status !== NOT_INSTALLED) return child;
  }
  return undefined;
}

function lastLine<T>(output: string): T {
  return JSON.parse(output.trimEnd().split('\n').at(-1) ?? '') as T;
}

let bestBlas: Environment | undefined;

/** OpenBLAS falls back to a slow kernel on a CPU newer than itself, so the kernels are tried and the fastest kept. */
export function blasEnvironment(): Environment {
  if (bestBlas !== undefined) return bestBlas;
  const trials = [{}, ...BLAS_KERNELS.map((kernel) => ({ OPENBLAS_CORETYPE: kernel }))].map(
    (blas: Environment) => {
      const child = spawnPeer('blas.py', {}, blas);
      return { blas, ms: child?.status === 0 ? lastLine<{ ms: number }>(child.stdout).ms : Infinity };
    },
  );
  return (bestBlas = trials.reduce((best, trial) => (trial.ms < 0.95 * best.ms ? trial : best)).blas);
}

/**
 * Runs a .py or .R script of bench/peers on one thread, and gives what it reported, or undefined if it is not
 * installed. `input` reaches it as JSON, with a Matrix as a list of rows and NaN as null.
 */
export function runPeer<T = { ms: number }>(script: string, input: object): T | undefined {
  const child = spawnPeer(script, input, blasEnvironment());
  if (child === undefined) return undefined;
  if (child.status !== 0) throw new Error(`${script} failed: ${child.stderr || child.error?.message}`);
  return lastLine<T>(child.stdout);
}
