import { once } from 'node:events';
import type { ApiOptions } from '@gosset/api';
import { type Command, InvalidArgumentError } from 'commander';
import { CommandError, interruption } from '../exit';
import { type ThreadOptions, wholeNumber, withThreadOptions } from '../options';

const DEFAULT_PORT = 7400;
/** Within the 30 s that Kubernetes allows by default. */
const DRAIN_SECONDS = 20;

interface WorkerOptions extends ThreadOptions {
  readonly exitWhenIdle?: number;
}

function seconds(text: string): number {
  if (/^\d+(\.\d+)?$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Use a number of seconds, such as 60.');
}

export function addServeCommands(program: Command): void {
  const serve = program
    .command('serve')
    .description('start the API and the web app, with a worker unless --threads is 0')
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .option(
      '--port <number>',
      'the port to listen on, or 0 for any free one',
      wholeNumber(0, 65535),
      DEFAULT_PORT,
    );
  withThreadOptions(serve).action((options: ThreadOptions & { host: string; port: number }) =>
    runUntilStopped(options, { host: options.host, port: options.port, isServer: true }),
  );

  const worker = program
    .command('worker')
    .description('run models for the experiments of DATABASE_URL or GOSSET_HOME')
    .option('--exit-when-idle <seconds>', 'exit once there has been no work for this long', seconds);
  withThreadOptions(worker, 1).action((options: WorkerOptions) => runUntilStopped(options));
}

async function runUntilStopped(
  { threads, plugin, exitWhenIdle }: WorkerOptions,
  api?: ApiOptions,
): Promise<void> {
  const stopped = once(interruption(), 'abort');
  const { openStack } = await import('../stack');
  const stack = await openStack({ threads, plugins: plugin, api });
  try {
    const stale = new Promise<never>((_, reject) =>
      stack.worker?.onStale(() =>
        reject(new CommandError('the model code changed on disk; start again to load it')),
      ),
    );
    await stack.worker?.start();
    console.log(
      stack.url ? `Gosset is listening on ${stack.url}` : `Gosset is working on ${threads} threads`,
    );
    const idle = exitWhenIdle === undefined ? [] : [stack.worker!.idleFor(exitWhenIdle)];
    await Promise.race([stopped, stale, ...idle]);
  } finally {
    await stack.worker?.stop(DRAIN_SECONDS);
    await stack.close();
  }
}
