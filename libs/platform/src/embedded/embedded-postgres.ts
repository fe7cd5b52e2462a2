import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import { type Config, SetupError } from '../config';
import { withPsqlSslMode } from '../database/ssl-mode';
import { packagePath } from '../package-root';
import { Home } from './home';

const RESPAWN_MS = 2000;
const GIVE_UP_MS = 60_000;

export interface PostgresHandle {
  readonly url: string;
  /** Resolves once the embedded server has stopped, if this was the last process to use it. */
  release(): Promise<void>;
}

/**
 * The server that DATABASE_URL names, or else the embedded one of GOSSET_HOME, started if need be. From `onStarting`
 * on, that start goes ahead however busy this thread is.
 */
export async function openPostgres(
  config: Pick<Config, 'home' | 'databaseUrl'>,
  onStarting?: () => void,
): Promise<PostgresHandle> {
  if (config.databaseUrl)
    return { url: await withPsqlSslMode(config.databaseUrl), release: () => Promise.resolve() };
  const home = openHome(config.home);
  let socket = await attach(home, onStarting);
  let released = false;

  const stayAttached = (): void => {
    socket.once('close', () => {
      if (released) return;
      attach(home).then(
        (next) => {
          socket = next;
          if (released) next.destroy();
          else stayAttached();
        },
        () => undefined,
      );
    });
  };
  stayAttached();

  return {
    url: home.url(home.postmaster()!.port),
    async release() {
      released = true;
      if (!socket.closed) await new Promise((resolve) => socket.end().once('close', resolve));
    },
  };
}

function openHome(path: string): Home {
  try {
    return new Home(path);
  } catch (error) {
    throw new SetupError(
      `Cannot use ${path} (${(error as Error).message}). Set GOSSET_HOME to a folder of yours.`,
    );
  }
}

async function attach(home: Home, onStarting?: () => void): Promise<Socket> {
  const deadline = Date.now() + GIVE_UP_MS;
  for (let spawned = 0; Date.now() < deadline; await delay(10)) {
    const socket = connect(home.supervisorAddress);
    const answer = await firstLine(socket);
    if (answer === '') return socket;
    socket.destroy();
    if (answer) throw new SetupError(JSON.parse(answer));
    if (Date.now() - spawned > RESPAWN_MS) {
      await spawnSupervisor(home);
      spawned = Date.now();
      onStarting?.();
    }
  }
  throw new SetupError(`The embedded Postgres did not start. See ${home.log}`);
}

/** Undefined when nothing listens, or when the supervisor was just leaving. */
function firstLine(socket: Socket): Promise<string | undefined> {
  return new Promise((resolve) => {
    let text = '';
    socket.setEncoding('utf8').on('data', (piece: string) => {
      text += piece;
      if (text.endsWith('\n')) resolve(text.trim());
    });
    socket.on('error', () => resolve(undefined)).on('close', () => resolve(undefined));
  });
}

async function spawnSupervisor(home: Home): Promise<void> {
  // Detached, so that Ctrl-C in this terminal does not take the server from other processes.
  const supervisor = spawn(process.execPath, [packagePath('dist', 'supervisor.js'), home.path], {
    cwd: home.path,
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
    // It needs no certificates, and reading them would double its start.
    env: { ...process.env, NODE_OPTIONS: '', NODE_EXTRA_CA_CERTS: undefined },
    windowsHide: true,
  });
  supervisor.unref();
  await once(supervisor, 'spawn');
}
