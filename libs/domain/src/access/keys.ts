import { createHash, randomBytes } from 'node:crypto';
import type { EntityManager } from 'typeorm';
import { writeAudit } from '../audit';
import type { Actor } from '../common';
import { connectMigrated, dataSourceOptions, sql } from '../database';
import type { KeyView } from './api-key.entity';
import { type AnyRole, PLATFORM } from './roles';

/** The platform's administrator, who acts for no issuer. */
export type Administrator = Omit<Actor, 'issuerId'>;

/** A key with its secret, which is not stored and so can be shown only now. */
export type NewKey = KeyView & { apiKey: string };

export const KEY_PATTERN = /^gh_[\w-]{43}$/;
const HINT_LENGTH = 9;

export function hashKey(secret: string): Buffer {
  return createHash('sha256').update(secret).digest();
}

export async function insertKey(
  manager: EntityManager,
  key: { issuerId: string | null; name: string; roles: readonly AnyRole[]; createdBy: string | null },
): Promise<NewKey> {
  const apiKey = `gh_${randomBytes(32).toString('base64url')}`;
  const [stored] = await sql<KeyView>(
    manager,
    `insert into api_key (issuer_id, name, roles, created_by, hash, hint) values ($1, $2, $3, $4, $5, $6)
     returning id, name, roles, hint, created_by as "createdBy", created_at as "createdAt", revoked_at as "revokedAt"`,
    [key.issuerId, key.name, key.roles, key.createdBy, hashKey(apiKey), apiKey.slice(0, HINT_LENGTH)],
  );
  if (!stored) throw new Error('The new key was not stored.');
  return { ...stored, apiKey };
}

/** For the command line: whoever can reach the database may make a key of the platform's administrator. */
export async function createAdminKey(databaseUrl: string, name: string): Promise<string> {
  const dataSource = await connectMigrated(dataSourceOptions(databaseUrl));
  try {
    return await dataSource.transaction(async (manager) => {
      const key = await insertKey(manager, { issuerId: null, name, roles: [PLATFORM], createdBy: null });
      await writeAudit(manager, { issuerId: null, actor: { id: 'cli', name: 'command line' } }, [
        { action: 'key.created', subject: `key:${key.id}`, details: { roles: key.roles } },
      ]);
      return key.apiKey;
    });
  } finally {
    await dataSource.destroy();
  }
}
