import { existsSync } from 'node:fs';
import { dirname, extname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { decodePython, encodePython } from './python/json';
import { decodeR } from './r/decode';
import { encodeR } from './r/encode';

export interface Language {
  readonly name: 'R' | 'Python';
  /** The environment variable that names the interpreter. */
  readonly variable: string;
  readonly defaultCommand: string;
  /** How to start the package's loop, which finds its pipes in `folder`. */
  launch(folder: string, plugin: string): { args: string[]; env: Record<string, string>; cwd?: string };
  encode(value: unknown): Buffer;
  decode(bytes: Buffer): unknown;
}

export const rLanguage: Language = {
  name: 'R',
  variable: 'GOSSET_RSCRIPT',
  defaultCommand: 'Rscript',
  launch: (folder, plugin) => ({
    args: ['-e', 'source(Sys.getenv("GOSSET_R_PACKAGE"));gosset:::serve()'],
    env: {
      GOSSET_R_PACKAGE: rPackageScript(),
      // A killed R would leave its temporary folder behind, so that is put inside ours.
      TMPDIR: folder,
      // For 65 MB more, R spends a third as long collecting garbage.
      R_NSIZE: process.env.R_NSIZE ?? '1500k',
    },
    // renv is switched on by the .Rprofile of the folder where R starts.
    cwd: folderWith('renv.lock', dirname(plugin)),
  }),
  encode: encodeR,
  decode: decodeR,
};

export const pythonLanguage: Language = {
  name: 'Python',
  variable: 'GOSSET_PYTHON',
  defaultCommand: 'python3',
  launch: () => ({
    args: [
      ...['-B', '-u', '-c'],
      'import sys; sys.path[:] = [sys.argv.pop(), *filter(None, sys.path)]; from gosset._host.main import serve; serve()',
      pythonPackageFolder(),
    ],
    // Otherwise the order of a set of strings differs from process to process.
    env: { PYTHONHASHSEED: '0', MPLBACKEND: 'agg' },
  }),
  encode: encodePython,
  decode: decodePython,
};

/** Undefined for JavaScript. */
export function languageOf(plugin: string): Language | undefined {
  return { '.r': rLanguage, '.py': pythonLanguage }[extname(plugin).toLowerCase()];
}

export function commandOf({ variable, defaultCommand }: Language): string {
  const command = process.env[variable] || defaultCommand;
  return command.includes('/') ? resolve(command) : command;
}

/** Sourcing it attaches the R package, with no install. */
export function rPackageScript(): string {
  return clientPath('r', 'inst', 'host', 'attach.R');
}

export function pythonPackageFolder(): string {
  return clientPath('python', 'src');
}

function clientPath(...parts: string[]): string {
  const path = join('clients', ...parts);
  const root = folderWith(path, dirname(fileURLToPath(import.meta.url)));
  if (!root) throw new Error(`this installation of Gosset lacks ${path}`);
  return join(root, path);
}

function folderWith(name: string, folder: string): string | undefined {
  if (existsSync(join(folder, name))) return folder;
  return folder === dirname(folder) ? undefined : folderWith(name, dirname(folder));
}
