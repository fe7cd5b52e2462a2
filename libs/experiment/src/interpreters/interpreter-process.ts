import { InputError } from '@gosset/data';
import { execFileSync, spawn, type ChildProcess } from 'node:child_process';
import * as fs from 'node:fs';
import { constants as osConstants, tmpdir } from 'node:os';
import { join } from 'node:path';
import { commandOf, type Language } from './language';
import { InterpreterStopped, memoryLimitMb, residentMb, threadHooks } from './limits';

/**
 * The interpreter's parent, and the leader of its process group. Its input is a pipe from the thread, which closes
 * however that thread or its process ends. It then kills the interpreter, and whatever that has started.
 * It reports the interpreter's exit status on descriptor 3.
 */
const GUARD = `
  exec 4<&0 </dev/null
  "$@" 3>&- 4<&- &
  interpreter=$!
  trap '' PIPE
  trap 'kill -KILL $interpreter' TERM HUP
  (read -r line <&4; kill -KILL $interpreter) 3>&- &
  watcher=$!
  wait $interpreter
  echo $? >&3
  kill -KILL $watcher
  wait
  rm -rf "$GOSSET_IN_PLUGIN"
  kill -KILL 0`;

const THREAD_VARIABLES = ['OPENBLAS', 'OMP', 'MKL', 'BLIS', 'NUMEXPR', 'NUMBA', 'R_DATATABLE']
  .map((library) => `${library}_NUM_THREADS`)
  .concat('VECLIB_MAXIMUM_THREADS');

/** A pause is this share of the wait so far, so that a quick reply is seen at once and a slow one costs little. */
const PAUSE_SHARE = 1 / 32;
const [MIN_PAUSE_MS, MAX_PAUSE_MS] = [0.05, 20];
const CHECK_MS = process.platform === 'linux' ? 20 : 250;
const MAX_OUTPUT_BYTES = 2000;

const sleeper = new Int32Array(new SharedArrayBuffer(4));

/**
 * One R or Python process. Requests go through a named pipe. Replies come in a file, so that the interpreter never
 * waits to write one. Model calls are synchronous, so this polls and sleeps: a blocking read would be simpler, but
 * a thread cannot be terminated inside one.
 */
export class InterpreterProcess {
  private readonly folder = fs.mkdtempSync(join(tmpdir(), 'gosset-interpreter-'));
  private readonly files: Readonly<Record<'requests' | 'replies' | 'status' | 'output', number>>;
  private readonly guard: ChildProcess;
  private memory?: { readonly pid: number; readonly startMb: number };
  private repliesRead = 0;
  private checkedAt = 0;
  private isClosed = false;

  constructor(
    private readonly language: Language,
    plugin: string,
  ) {
    if (process.platform === 'win32')
      throw new InputError(`${language.name} plugins need Linux, macOS or WSL`);
    const { folder } = this;
    const { O_RDWR, O_RDONLY, O_NONBLOCK } = fs.constants;
    execFileSync('mkfifo', ['requests', 'status'], { cwd: folder });
    this.files = {
      requests: fs.openSync(join(folder, 'requests'), O_RDWR | O_NONBLOCK),
      replies: fs.openSync(join(folder, 'replies'), 'a+'),
      status: fs.openSync(join(folder, 'status'), O_RDONLY | O_NONBLOCK),
      output: fs.openSync(join(folder, 'output'), 'a+'),
    };
    const { args, env, cwd } = language.launch(folder, plugin);
    const oneThread = Object.fromEntries(THREAD_VARIABLES.map((name) => [name, '1']));
    const status = fs.openSync(join(folder, 'status'), 'w');
    this.guard = spawn('/bin/sh', ['-c', GUARD, 'gosset', commandOf(language), ...args], {
      cwd,
      env: { ...process.env, ...oneThread, ...env, GOSSET_IN_PLUGIN: folder },
      stdio: ['pipe', this.files.output, this.files.output, status],
      detached: true,
    });
    fs.closeSync(status);
    // A guard that could not start is noticed by its status pipe.
    this.guard.on('error', () => undefined).unref();
    (this.guard.stdin as unknown as { unref(): void } | null)?.unref();
  }

  /** From now on, what the process `pid` takes beyond its present memory counts towards the limit. */
  limitMemory(pid: number): void {
    this.memory = { pid, startMb: residentMb(pid) };
  }

  send(payload: Buffer, seconds: number): void {
    fs.ftruncateSync(this.files.replies);
    this.repliesRead = 0;
    const header = Buffer.alloc(4);
    header.writeInt32LE(payload.length);
    this.transfer(Buffer.concat([header, payload]), seconds, MIN_PAUSE_MS, (rest) =>
      fs.writeSync(this.files.requests, rest),
    );
  }

  /**
   * Throws `InterpreterStopped` when the process ends, or passes a limit, before it has replied. In the middle of
   * a long range nobody waits for the reply, so it is looked for less often.
   */
  receive(seconds: number, isUrgent = true): unknown {
    const read = (length: number, minPauseMs: number): Buffer =>
      this.transfer(Buffer.allocUnsafe(length), seconds, minPauseMs, (rest) => this.readReplies(rest));
    const payload = read(read(4, isUrgent ? MIN_PAUSE_MS : MAX_PAUSE_MS / 2).readInt32LE(), MIN_PAUSE_MS);
    if (threadHooks.onOutput) this.passOutput();
    this.checkMemory();
    return this.language.decode(payload);
  }

  /** Runs `work` with the interpreter asked to end its range at the next reply. */
  whileStopping(work: () => void): void {
    const flag = join(this.folder, 'stop');
    fs.writeFileSync(flag, '');
    work();
    fs.rmSync(flag);
  }

  /** The end of what it has printed while it loaded. */
  output(): string {
    return this.readOutput(MAX_OUTPUT_BYTES).toString().trim();
  }

  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    this.guard.stdin?.destroy();
    for (const file of Object.values(this.files)) fs.closeSync(file);
  }

  private readReplies(into: Buffer): number {
    const length = fs.readSync(this.files.replies, into, 0, into.length, this.repliesRead);
    this.repliesRead += length;
    return length;
  }

  private transfer(
    bytes: Buffer,
    seconds: number,
    minPauseMs: number,
    move: (rest: Buffer) => number,
  ): Buffer {
    // Pauses are added up, and no clock is read, so that a machine that was asleep blames no method.
    for (let done = 0, waitedMs = 0; done < bytes.length;) {
      const moved = unlessBlocked(() => move(bytes.subarray(done)));
      if (moved) {
        [done, waitedMs] = [done + moved, 0];
        continue;
      }
      if (waitedMs > 1000 * seconds) {
        throw new InterpreterStopped(`it ran for more than ${seconds} s (GOSSET_TASK_TIMEOUT_SECONDS)`);
      }
      if (waitedMs > 1) this.check();
      const pause = Math.min(MAX_PAUSE_MS, Math.max(minPauseMs, PAUSE_SHARE * waitedMs));
      Atomics.wait(sleeper, 0, 0, pause);
      waitedMs += pause;
    }
    return bytes;
  }

  private check(): void {
    if (performance.now() < this.checkedAt + CHECK_MS) return;
    threadHooks.onWait?.();
    this.checkMemory();
    this.checkedAt = performance.now();
    const status = Buffer.alloc(8);
    const length = unlessBlocked(() => fs.readSync(this.files.status, status));
    if (this.memory) this.passOutput();
    if (length === undefined) return;
    // With its guard killed, nothing else would end the interpreter.
    if (length === 0) this.killGroup();
    throw new InterpreterStopped(
      this.describeExit(length === 0 ? 137 : Number(status.toString('latin1', 0, length))),
    );
  }

  private checkMemory(): void {
    if (!this.memory || performance.now() < this.checkedAt + CHECK_MS) return;
    if (residentMb(this.memory.pid) - this.memory.startMb <= memoryLimitMb()) return;
    throw new InterpreterStopped(`it took more than ${memoryLimitMb()} MB of memory (GOSSET_TASK_MEMORY_MB)`);
  }

  private killGroup(): void {
    try {
      if (this.guard.pid) process.kill(-this.guard.pid, 'SIGKILL');
    } catch {
      // The whole group has gone already.
    }
    fs.rmSync(this.folder, { recursive: true, force: true });
  }

  private describeExit(status: number): string {
    const signal = Object.entries(osConstants.signals).find(([, number]) => number === status - 128)?.[0];
    return signal
      ? `${this.language.name} crashed (${signal})`
      : `${this.language.name} quit with status ${status}`;
  }

  /** Empties the file of what was printed, so that it cannot fill the disk. */
  private passOutput(): void {
    threadHooks.onOutput?.(this.readOutput(Infinity));
    fs.ftruncateSync(this.files.output);
  }

  private readOutput(maxBytes: number): Buffer {
    const { size } = fs.fstatSync(this.files.output);
    const text = Buffer.alloc(Math.min(size, maxBytes));
    fs.readSync(this.files.output, text, 0, text.length, size - text.length);
    return text;
  }
}

function unlessBlocked(move: () => number): number | undefined {
  try {
    return move();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EAGAIN') return undefined;
    throw error;
  }
}
