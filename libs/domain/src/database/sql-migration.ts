import type { MigrationInterface, QueryRunner } from 'typeorm';

export type Migration = new () => MigrationInterface;

/** A forward-only migration. TypeORM runs them in the order of the 13 digits that end each name. */
export function sqlMigration(order: number, title: string, statements: string): Migration {
  return class implements MigrationInterface {
    readonly name = `${title}-${1_000_000_000_000 + order}`;

    async up(runner: QueryRunner): Promise<void> {
      await runner.query(statements);
    }

    down(): Promise<void> {
      return Promise.reject(new Error('Migrations only run forward: restore a backup to go back.'));
    }
  };
}
