import type { MigrationInterface, QueryRunner } from 'typeorm';

export class Tokens1797800200000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      -- A revoked token keeps its row, so that revoking the last one does not open the server.
      CREATE TABLE tokens (
        hash text PRIMARY KEY,
        name text NOT NULL,
        read_only boolean NOT NULL,
        created_at timestamptz NOT NULL DEFAULT now(),
        revoked_at timestamptz
      );
      CREATE UNIQUE INDEX ON tokens (name) WHERE revoked_at IS NULL`);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE tokens');
  }
}
