import type { TokenRepository } from '@gosset/platform';
import { table } from '../terminal/table';
import { printJson } from '../terminal/text';
import { withDatabase } from './with-database';

function withTokens<Result>(work: (tokens: TokenRepository) => Promise<Result>): Promise<Result> {
  return withDatabase(async (database) =>
    work(new (await import('@gosset/platform')).TokenRepository(database)),
  );
}

export async function create(name: string, options: { readOnly?: boolean; json?: boolean }): Promise<void> {
  const { secret, ...token } = await withTokens((tokens) => tokens.create(name, options.readOnly ?? false));
  if (options.json) return printJson({ ...token, token: secret });
  console.error('Keep this token now. Only its hash is stored.');
  console.log(secret);
}

export async function list({ json }: { json?: boolean }): Promise<void> {
  const found = await withTokens((tokens) => tokens.list());
  if (json) return printJson(found);
  const rows = found.map(({ name, readOnly, createdAt }) => ({
    name,
    access: readOnly ? 'read-only' : 'read-write',
    created: createdAt.toISOString().slice(0, 10),
  }));
  console.log(rows.length > 0 ? table(rows) : 'There are no tokens.');
}

export async function revoke(name: string): Promise<void> {
  await withTokens((tokens) => tokens.revoke(name));
  console.log(`Revoked ${name}.`);
}

export async function reset(): Promise<void> {
  await withTokens((tokens) => tokens.forgetAll());
  console.log('Forgot every token. A server on loopback is now open, and any other admits nobody.');
}
