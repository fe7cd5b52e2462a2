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

export function uploadHash(reference: string): string | undefined {
  return /@sha256:([0-9a-f]{64})$/.exec(reference)?.[1];
}

export function splitReference(reference: string): { name: string; version?: number } {
  const [, name = reference, version] = /^(.*)@([1-9]\d{0,8})$/.exec(reference) ?? [];
  return { name, version: version === undefined ? undefined : Number(version) };
}

export async function pinInput(sql: Sql, reference: string): Promise<PinnedInput> {
  if (reference.includes('\0')) throw new InputError('a name cannot hold a null character');
  const hash = uploadHash(reference);
  return hash ? pinUpload(sql, reference, hash) : pinVersion(sql, reference);
}

async function pinUpload(sql: Sql, reference: string, hash: string): Promise<PinnedInput> {
  const found = await sql.query('SELECT FROM contents WHERE hash = $1', [hash]);
  if (found.length === 0)
    throw new InputError(`the server no longer has "${reference}"; upload the file again`);
  return { reference, hash, name: null, version: null };
}

async function pinVersion(sql: Sql, reference: string): Promise<PinnedInput> {
  const { name, version: asked = null } = splitReference(reference);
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
