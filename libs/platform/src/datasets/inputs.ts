import { buffer } from 'node:stream/consumers';
import { InputError } from '@gosset/data';
import { readSlices, type Sql } from '../database/sql';

/** The exact data that a spec's `dataset` stands for. */
export interface PinnedInput {
  /** `name@version`, or `label@sha256:…` for an upload. It means the same data for ever. */
  readonly reference: string;
  readonly hash: string;
  readonly name: string | null;
  readonly version: number | null;
}

export function uploadReference(label: string, hash: string): string {
  return `${label}@sha256:${hash}`;
}

export async function pinInput(sql: Sql, reference: string): Promise<PinnedInput> {
  if (reference.includes('\0')) throw new InputError('a name cannot hold a null character');
  const hash = /@sha256:([0-9a-f]{64})$/.exec(reference)?.[1];
  return hash ? pinUpload(sql, reference, hash) : pinVersion(sql, reference);
}

async function pinUpload(sql: Sql, reference: string, hash: string): Promise<PinnedInput> {
  const found = await sql.query('SELECT FROM contents WHERE hash = $1', [hash]);
  if (found.length === 0)
    throw new InputError(`the server no longer has "${reference}"; upload the file again`);
  return { reference, hash, name: null, version: null };
}

async function pinVersion(sql: Sql, reference: string): Promise<PinnedInput> {
  const [, name = reference, asked = null] = /^(.*)@(\d{1,9})$/.exec(reference) ?? [];
  const [found] = await sql.query<{ version: number; hash: string }>(
    `SELECT version, hash FROM dataset_versions WHERE name = $1 AND version = coalesce($2, version)
     ORDER BY version DESC LIMIT 1`,
    [name, asked],
  );
  if (!found) {
    const what = asked === null ? `no dataset "${name}"` : `no version ${asked} of a dataset "${name}"`;
    throw new InputError(`there is ${what}; see "gosset data list", or store it with "gosset data put"`);
  }
  return { reference: `${name}@${found.version}`, name, ...found };
}

export function contentSlices(sql: Sql, hash: string): AsyncIterable<Buffer> {
  return readSlices(sql, 'bytes', 'FROM contents WHERE hash = $1', [hash]);
}

export function readContent(sql: Sql, hash: string): Promise<Buffer> {
  return buffer(contentSlices(sql, hash));
}
