import { type ChildProcess, spawn, type SpawnOptions } from 'node:child_process';
import { waitFor } from './wait';

/** A child process whose output is kept. */
export class Program {
  stdout = '';
  stderr = '';
  /** Null until it has exited, and when a signal ended it. */
  code: number | null = null;
  hasEnded = false;
  readonly ended: Promise<this>;
  private readonly child: ChildProcess;

  constructor(command: string, args: readonly string[], options: SpawnOptions = {}) {
    this.child = spawn(command, args, { ...options, stdio: ['ignore', 'pipe', 'pipe'] });
    this.child.stdout!.setEncoding('utf8').on('data', (text: string) => (this.stdout += text));
    this.child.stderr!.setEncoding('utf8').on('data', (text: string) => (this.stderr += text));
    this.ended = new Promise((resolve, reject) => {
      this.child.on('error', reject).on('close', (code) => {
        [this.code, this.hasEnded] = [code, true];
        resolve(this);
      });
    });
  }

  get pid(): number {
    return this.child.pid!;
  }

  signal(signal: NodeJS.Signals): void {
    this.child.kill(signal);
  }

  stop(signal: NodeJS.Signals = 'SIGKILL'): Promise<this> {
    this.signal(signal);
    return this.ended;
  }

  /** Waits for a match in its standard output. */
  printed(pattern: RegExp): Promise<RegExpExecArray> {
    return waitFor(`the output ${pattern}`, () => {
      const match = pattern.exec(this.stdout);
      if (!match && this.hasEnded) throw new Error(`It ended before printing ${pattern}:\n${this.stderr}`);
      return match;
    });
  }
}
