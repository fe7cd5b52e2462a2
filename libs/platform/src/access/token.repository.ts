import { randomBytes } from 'node:crypto';
import { InputError } from '@gosset/data';
import { sha256 } from '@gosset/experiment';
import { Injectable } from '@nestjs/common';
import { Database } from '../database/database';

export interface Token {
  readonly name: string;
  readonly readOnly: boolean;
  readonly createdAt: Date;
}

const columns = 'name, read_only AS "readOnly", created_at AS "createdAt"';

/** A secret has 256 random bits, so a plain hash keeps it safe, and it can be looked up by that hash. */
@Injectable()
export class TokenRepository {
  constructor(private readonly database: Database) {}

  /** The secret is returned this once, and never stored. */
  async create(name: string, readOnly: boolean): Promise<Token & { secret: string }> {
    if (!/^\w[\w.@-]{0,99}$/.test(name))
      throw new InputError('name a token with letters, digits, dots and dashes');
    const secret = `gst_${randomBytes(32).toString('base64url')}`;
    const [token] = await this.database.query<Token>(
      `INSERT INTO tokens (hash, name, read_only) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING RETURNING ${columns}`,
      [sha256(secret), name, readOnly],
    );
    if (!token) throw new InputError(`there is a token ${name} already; revoke it, or choose another name`);
    return { ...token, secret };
  }

  list(): Promise<Token[]> {
    return this.database.query(`SELECT ${columns} FROM tokens WHERE revoked_at IS NULL ORDER BY created_at`);
  }

  async find(secret: string): Promise<Token | undefined> {
    const text = `SELECT ${columns} FROM tokens WHERE hash = $1 AND revoked_at IS NULL`;
    return (await this.database.query<Token>(text, [sha256(secret)]))[0];
  }

  async revoke(name: string): Promise<void> {
    const text = 'UPDATE tokens SET revoked_at = now() WHERE name = $1 AND revoked_at IS NULL RETURNING name';
    const revoked = await this.database.query(text, [name]);
    if (revoked.length === 0) throw new InputError(`there is no token ${name}; see "gosset token list"`);
  }

  /** Whether a token was ever made, revoked ones included. */
  async areInUse(): Promise<boolean> {
    return (await this.database.query('SELECT FROM tokens LIMIT 1')).length > 0;
  }

  async forgetAll(): Promise<void> {
    await this.database.query('DELETE FROM tokens');
  }
}
