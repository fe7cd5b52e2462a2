import { InputError, listOf } from '@gosset/data';
import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { canonical } from '../spec/plain-data';
import type { Description } from './description';
import { InterpreterProcess } from './interpreter-process';
import { commandOf, type Language } from './language';
import { InterpreterStopped, StalePluginError, threadHooks, timeLimitSeconds } from './limits';

/** What one call gave: its value and its warnings, or its error with the traceback. */
export interface Answer {
  readonly value?: unknown;
  readonly warnings?: unknown;
  readonly error?: string;
}

interface LoadReply extends Omit<Description, 'version'> {
  readonly error?: string;
  /** The place of the plugin that failed. */
  readonly plugin: number;
  readonly missing?: string | null;
}

/** Loading packages may take longer than a replication is allowed. */
const MIN_LOAD_SECONDS = 600;
/** A thread that only plans has no more use for its interpreter. One that runs chunks is watched, and keeps it. */
const IDLE_MS = 5000;
/** To end a range early, it is quicker to wait this long for the call under way than to start anew. */
const STOP_SECONDS = 0.5;

/** The R or the Python that runs a set of plugins on this thread. It is started again after a crash. */
export class Interpreter {
  readonly description: Description;
  private process?: InterpreterProcess;
  private readonly idle: NodeJS.Timeout;

  /** Throws an `InputError` when the interpreter, a package or a plugin cannot be loaded. */
  constructor(
    readonly language: Language,
    readonly paths: readonly string[],
    listFiles = false,
  ) {
    this.description = this.start(listFiles);
    this.idle = setTimeout(() => threadHooks.onWait ?? this.close(), IDLE_MS).unref();
  }

  /**
   * Sends a range of `count` replications, and gives each one's `width` answers as they come. Throws
   * `InterpreterStopped`. `meanwhile` is called once the interpreter has its request.
   * Finish with one range, or leave it, before the next.
   */
  *run(request: Buffer, count: number, width: number, meanwhile?: () => void): Generator<Answer[]> {
    const process = this.process ?? this.restart();
    let isLast = false;
    try {
      process.send(request, timeLimitSeconds());
      meanwhile?.();
      for (let left = count * width, isUrgent = true; !isLast;) {
        const reply = process.receive(timeLimitSeconds(), isUrgent) as { answers: Answer[]; isLast: boolean };
        isLast = reply.isLast;
        left -= reply.answers.length;
        isUrgent = left <= 2 * reply.answers.length;
        for (let at = 0; at < reply.answers.length; at += width) yield reply.answers.slice(at, at + width);
      }
    } catch (error) {
      this.close();
      throw error;
    } finally {
      if (!isLast && this.process) this.stopRange(process);
      this.idle.refresh();
    }
  }

  close(): void {
    this.process?.close();
    this.process = undefined;
  }

  private stopRange(process: InterpreterProcess): void {
    try {
      process.whileStopping(() => {
        while (!(process.receive(STOP_SECONDS) as { isLast: boolean }).isLast);
      });
    } catch {
      // Nobody asked for that replication yet, so its fault can wait for its turn.
      this.close();
    }
  }

  private restart(): InterpreterProcess {
    const identity = ({ version, plugins }: Description): string =>
      canonical([
        version,
        plugins.map(({ definitions }) =>
          definitions.map((each) => ({ ...each, hash: each.revision ?? each.hash })),
        ),
      ]);
    let cause = '';
    try {
      if (identity(this.start(false)) === identity(this.description)) return this.process!;
    } catch (error) {
      // An interpreter that dies as it starts says nothing about the files.
      if (!(error instanceof InputError) || error.cause instanceof InterpreterStopped) throw error;
      cause = ` (${error.message})`;
    }
    this.close();
    throw new StalePluginError(
      `${listOf(this.paths, 'or')} changed during the run, or uses a value that differs at each load${cause}; run the spec again`,
    );
  }

  private start(listFiles: boolean): Description {
    const { language, paths } = this;
    checkCommand(language, paths[0]);
    const process = (this.process = new InterpreterProcess(language, paths[0]));
    const seconds = Math.max(MIN_LOAD_SECONDS, timeLimitSeconds());
    try {
      process.send(language.encode({ operation: 'load', paths, files: listFiles }), seconds);
      const { pid, version } = process.receive(seconds) as { pid: number; version: string };
      const reply = process.receive(seconds) as LoadReply;
      this.checkLoaded(reply);
      process.limitMemory(pid);
      return { version, plugins: reply.plugins, hasNumpy: reply.hasNumpy };
    } catch (error) {
      const output = process.output();
      this.close();
      if (!(error instanceof InterpreterStopped)) throw error;
      const message = `the plugin ${listOf(paths, 'or')} cannot be loaded: ${error.message}\n${output}`;
      throw Object.assign(new InputError(message.trim()), { cause: error });
    }
  }

  private checkLoaded({ error, plugin, missing, plugins }: LoadReply): void {
    const refuse = (place: number, names: readonly string[]): never => {
      const { language } = this;
      throw new InputError(
        `the plugin ${this.paths[place]} needs the ${language.name} package ${listOf(names, 'and')}, which ` +
          `${commandOf(language)} lacks; install it, or set ${language.variable} to another ${language.name}`,
      );
    };
    if (missing) refuse(plugin, [missing]);
    if (error != null) throw new InputError(`the plugin ${this.paths[plugin]} cannot be loaded: ${error}`);
    plugins.forEach(({ definitions }, place) => {
      const names = [...new Set(definitions.flatMap((definition) => definition.missing))];
      if (names.length > 0) refuse(place, names);
    });
  }
}

function checkCommand(language: Language, plugin: string): void {
  const command = commandOf(language);
  const places = command.includes('/')
    ? [command]
    : (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, command));
  if (places.some(isProgram)) return;
  throw new InputError(
    `the plugin ${plugin} needs ${language.name}, but ${command} was not found; ` +
      `install ${language.name}, or set ${language.variable} to the path of ${language.defaultCommand}`,
  );
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
