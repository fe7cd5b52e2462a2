import { InputError } from '@gosset/data';
import { readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { sha256 } from '../spec/plain-data';
import type { DataSource } from './data-loader';

/** Reads each `file` once, relative to `directory`. */
export function fileSource(directory: string): DataSource {
  const contents = new Map<string, ReturnType<DataSource>>();
  return async ({ file }) => {
    if (!file) throw new InputError('a stored dataset needs a server; give a file here', 'dataset');
    const path = resolve(directory, file);
    const content = contents.get(path) ?? open(path);
    contents.set(path, content);
    return content;
  };
}

async function open(path: string): ReturnType<DataSource> {
  const bytes = await readFile(path).catch((error: NodeJS.ErrnoException) => {
    throw new InputError(
      `${path} ${error.code === 'ENOENT' ? 'does not exist' : `cannot be read (${error.code})`}`,
      'file',
    );
  });
  return { hash: sha256(bytes), read: async () => bytes };
}
