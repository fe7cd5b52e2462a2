import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { openPostgres, packagePath, type PostgresHandle } from '@gosset/platform/launch';
import pg from 'pg';
import { Api } from './api';
import { Program } from './program';

type Env = Record<string, string | undefined>;

export const standIns = packagePath('test', 'support', 'stand-ins.mjs');

/**
 * A temporary folder with a GOSSET_HOME of its own, in which the built `gosset` runs as a user would run it.
 * `close` ends every process that it started.
 */
export class Sandbox {
  readonly folder = mkdtempSync(join(tmpdir(), 'gosset-test-'));
  readonly home = this.path('home');
  /** Given to every process. */
  readonly env: Env;
  private readonly programs: Program[] = [];
  private readonly clients: pg.Client[] = [];
  private postgres?: Promise<PostgresHandle>;

  constructor(env: Env = {}) {
    const outside = Object.entries(process.env).filter(
      ([name]) => !/^(GOSSET_|DATABASE_URL|REDIS_URL)/.test(name),
    );
    this.env = { ...Object.fromEntries(outside), GOSSET_HOME: this.home, ...env };
  }

  path(...parts: string[]): string {
    return join(this.folder, ...parts);
  }

  /** Anything but text and bytes is written as JSON. Returns `name`. */
  write(name: string, content: unknown): string {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    const isRaw = typeof content === 'string' || ArrayBuffer.isView(content);
    writeFileSync(this.path(name), isRaw ? (content as string) : JSON.stringify(content));
    return name;
  }

  read(name: string): string {
    return readFileSync(this.path(name), 'utf8');
  }

  /** None for a file that does not exist yet. */
  lines(name: string): string[] {
    return existsSync(this.path(name)) ? this.read(name).split('\n').slice(0, -1) : [];
  }

  /** Starts `gosset` with these arguments. */
  start(args: readonly string[], env: Env = {}): Program {
    return this.node([packagePath('bin', 'gosset.js'), ...args], env);
  }

  run(args: readonly string[], env: Env = {}): Promise<Program> {
    return this.start(args, env).ended;
  }

  /** On a free port, unless `args` give one. */
  async serve(args: readonly string[] = [], env: Env = {}): Promise<{ program: Program; api: Api }> {
    const program = this.start(['serve', '--port', '0', ...args], env);
    const [url] = await program.printed(/http:\S+(?=\s)/);
    return { program, api: new Api(url) };
  }

  async worker(args: readonly string[] = [], env: Env = {}): Promise<Program> {
    const program = this.start(['worker', ...args], env);
    await program.printed(/working/);
    return program;
  }

  /** The results.csv of a spec as the library computes it, on one thread and with none of the platform. */
  async expectedResults(spec: object, plugins = [standIns]): Promise<string> {
    const script = `
      import { runExperiment } from ${JSON.stringify(pathToFileURL(packagePath('dist', 'index.js')))};
      const run = await runExperiment(${JSON.stringify(spec)}, ${JSON.stringify({ plugins })});
      process.stdout.write(await run.resultsCsv());`;
    const args = [this.write('expected.mjs', script)];
    const { code, stdout, stderr } = await this.node(args, { STAND_IN_QUICK: '1', STAND_IN_LOG: '' }).ended;
    if (code !== 0) throw new Error(stderr);
    return stdout;
  }

  /** Starts the home's Postgres, and keeps it running until `close`. */
  async databaseUrl(): Promise<string> {
    return (await (this.postgres ??= openPostgres({ home: this.home }))).url;
  }

  /** The embedded server's process, while it runs. */
  get postgresPid(): number | undefined {
    return Number(this.lines('home/postgres/postmaster.pid')[0]) || undefined;
  }

  async connect(): Promise<pg.Client> {
    const client = new pg.Client(await this.databaseUrl()).on('error', () => undefined);
    await client.connect();
    this.clients.push(client);
    return client;
  }

  async query<Row = any>(text: string, values: unknown[] = []): Promise<Row[]> {
    const client = await this.connect();
    return (await client.query(text, values).finally(() => client.end())).rows;
  }

  async close(): Promise<void> {
    await Promise.all([
      ...this.programs.map((program) => program.stop()),
      ...this.clients.map((client) => client.end()),
    ]);
    // The last user to leave waits for the server to stop.
    if (this.postgresPid) await this.databaseUrl();
    await (await this.postgres)?.release();
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }

  private node(args: readonly string[], env: Env): Program {
    const program = new Program(process.execPath, args, { cwd: this.folder, env: { ...this.env, ...env } });
    this.programs.push(program);
    return program;
  }
}
