import { Command, InvalidArgumentError } from 'commander';
import { existsSync, readdirSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { basename, resolve } from 'node:path';
import { blasEnvironment } from './peer';
import { repeated } from './platform/clock';
import type { BenchRow, Measurement } from './row';
import { failedLine, measuredLine, TABLE_HEAD } from './table';

type DataPaths = Record<string, string>;

function addDataPath(argument: string, paths: DataPaths): DataPaths {
  const [, name, given] = /^([^=]+)=(.+)$/.exec(argument) ?? [];
  if (name === undefined) throw new InvalidArgumentError('Write it as name=path.');
  const path = resolve(process.env.INIT_CWD ?? '.', given);
  if (!existsSync(path)) throw new InvalidArgumentError(`There is no file ${path}.`);
  return { ...paths, [name]: path };
}

async function loadRows(): Promise<BenchRow[]> {
  const families = readdirSync('bench/rows').map((file) => basename(file, '.ts'));
  const modules = await Promise.all(
    families.map((family) => import(`./rows/${family}.ts`) as Promise<{ rows: BenchRow[] }>),
  );
  return modules.flatMap(({ rows }) => rows);
}

function quickest(rounds: readonly Measurement[]): Measurement {
  const [{ peer, note }] = rounds;
  const least = (side: 'ours' | 'peer'): number => Math.min(...rounds.map((round) => round[side] ?? NaN));
  return { ours: least('ours'), peer: peer && least('peer'), note };
}

async function lineFor(row: BenchRow, data: DataPaths): Promise<string> {
  try {
    return measuredLine(row, quickest(await repeated(row.rounds ?? 1, async () => row.measure(data))));
  } catch (error) {
    console.error(error);
    process.exitCode = 1;
    return failedLine(row, error instanceof Error ? error.message : String(error));
  }
}

const program = new Command('npm run bench --')
  .description('Times each row beside its peer: same data, one thread each, the quickest of several runs.')
  .argument('[filters...]', 'run only the rows whose name contains one of these')
  .option('--data <name=path>', 'a data file for the rows that otherwise simulate one', addDataPath, {})
  .parse();

const allRows = await loadRows();
const rows = allRows.filter(
  ({ name }) => program.args.length === 0 || program.args.some((filter) => name.includes(filter)),
);
if (rows.length === 0)
  program.error(`No row matches. The rows are ${allRows.map(({ name }) => name).join(', ')}.`);

const kernel = blasEnvironment().OPENBLAS_CORETYPE ?? 'default';
console.log(
  `${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}, ${kernel} BLAS kernel\n`,
);
console.log(TABLE_HEAD);
for (const row of rows) console.log(await lineFor(row, program.opts<{ data: DataPaths }>().data));
